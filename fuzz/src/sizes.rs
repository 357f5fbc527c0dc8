//! Counts the values of a sort from the text of its declarations, with none of the solver's code.

use std::collections::BTreeMap;

use crate::tree::Tree;

/// The widest bit-vector that is written to stand for a size.
const MAX_WIDTH: u64 = 1 << 17;

/// The number of values of a sort.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Size {
    /// `odd` times two to the power of `twos`.
    Finite {
        odd: u64,
        twos: u64,
    },
    Infinite,
    /// It depends on an uninterpreted sort, or does not fit.
    Unknown,
}

impl Size {
    const ONE: Size = Size::Finite { odd: 1, twos: 0 };

    /// `count` is not zero, since every sort has a value.
    fn of(count: u64) -> Size {
        let twos = count.trailing_zeros();
        Size::Finite { odd: count >> twos, twos: twos.into() }
    }

    /// The size, if it fits in a machine word.
    pub fn small(self) -> Option<u64> {
        let Size::Finite { odd, twos } = self else { return None };
        odd.checked_mul(2u64.checked_pow(twos.try_into().ok()?)?)
    }

    /// The width of the bit-vectors that have this many values.
    pub fn width(self) -> Option<u64> {
        match self {
            Size::Finite { odd: 1, twos: twos @ 1..=MAX_WIDTH } => Some(twos),
            _ => None,
        }
    }

    /// An integer term for the size.
    pub fn term(self) -> Option<String> {
        if let Some(count) = self.small() {
            return Some(count.to_string());
        }
        Some(format!("(+ 1 (ubv_to_int (bvnot (_ bv0 {}))))", self.width()?))
    }

    fn plus(self, other: Size) -> Size {
        if self == Size::Infinite || other == Size::Infinite {
            return Size::Infinite;
        }
        let sum = self.small().zip(other.small()).and_then(|(a, b)| a.checked_add(b));
        sum.map_or(Size::Unknown, Size::of)
    }

    fn times(self, other: Size) -> Size {
        match (self, other) {
            (Size::Infinite, _) | (_, Size::Infinite) => Size::Infinite,
            (Size::Finite { odd: a, twos: m }, Size::Finite { odd: b, twos: n }) => {
                Size::checked(a.checked_mul(b), m.checked_add(n))
            }
            _ => Size::Unknown,
        }
    }

    fn power(self, exponent: Size) -> Size {
        match (self, exponent.small()) {
            (Size::ONE | Size::Infinite | Size::Unknown, _) => self,
            _ if exponent == Size::Infinite => Size::Infinite,
            (Size::Finite { odd, twos }, Some(exponent)) => {
                let odd = u32::try_from(exponent).ok().and_then(|small| odd.checked_pow(small));
                Size::checked(odd, twos.checked_mul(exponent))
            }
            _ => Size::Unknown,
        }
    }

    fn checked(odd: Option<u64>, twos: Option<u64>) -> Size {
        odd.zip(twos).map_or(Size::Unknown, |(odd, twos)| Size::Finite { odd, twos })
    }
}

struct Datatype<'a> {
    parameters: &'a [Tree],
    constructors: &'a [Tree],
}

/// The sorts that a script declares.
pub struct Sorts<'a> {
    datatypes: BTreeMap<&'a str, Datatype<'a>>,
    aliases: BTreeMap<&'a str, &'a Tree>,
}

impl<'a> Sorts<'a> {
    pub fn read(commands: &'a [Tree]) -> Sorts<'a> {
        let mut sorts = Sorts { datatypes: BTreeMap::new(), aliases: BTreeMap::new() };
        for command in commands {
            match (command.word(0), command.items()) {
                ("declare-datatype", [_, _, body]) => sorts.add(command.word(1), body),
                ("declare-datatypes", [_, heads, bodies]) => {
                    for (head, body) in heads.items().iter().zip(bodies.items()) {
                        sorts.add(head.word(0), body);
                    }
                }
                ("define-sort", [_, _, parameters, sort]) if parameters.items().is_empty() => {
                    sorts.aliases.insert(command.word(1), sort);
                }
                _ => {}
            }
        }
        sorts
    }

    fn add(&mut self, name: &'a str, body: &'a Tree) {
        let datatype = match body.items() {
            [_, parameters, constructors] if body.word(0) == "par" => {
                Datatype { parameters: parameters.items(), constructors: constructors.items() }
            }
            constructors => Datatype { parameters: &[], constructors },
        };
        self.datatypes.insert(name, datatype);
    }

    pub fn size(&self, sort: &Tree) -> Size {
        self.count(sort, &mut Vec::new())
    }

    /// A datatype that holds an array from itself into two values or more. By Cantor's theorem there is no such sort.
    pub fn impossible_datatype(&self) -> Option<&'a str> {
        let (name, _) = self.datatypes.iter().find(|(name, datatype)| {
            let mut sorts = datatype.constructors.iter().flat_map(field_sorts);
            sorts.any(|sort| match sort.items() {
                [_, _, element] if sort.word(0) == "Array" && sort.word(1) == **name => {
                    *element != sort.items()[1]
                        && !matches!(self.size(element), Size::ONE | Size::Unknown)
                }
                _ => false,
            })
        })?;
        Some(name)
    }

    /// `open` holds the datatypes being counted. One that is met again is recursive, and so infinite.
    fn count(&self, sort: &Tree, open: &mut Vec<Tree>) -> Size {
        let (name, arguments) = match sort {
            Tree::Atom(name) => (name.as_str(), &[][..]),
            Tree::List(items) => (sort.word(0), items.get(1..).unwrap_or_default()),
        };
        match (name, arguments) {
            ("Bool", []) => Size::of(2),
            ("Int" | "Real" | "String", []) | ("Seq" | "Bag", [_]) => Size::Infinite,
            ("_", [_, _]) if sort.word(1) == "BitVec" => {
                Size::checked(Some(1), sort.word(2).parse().ok())
            }
            ("Set", [element]) => Size::of(2).power(self.count(element, open)),
            ("Array", [index, element]) => self.count(element, open).power(self.count(index, open)),
            _ if open.contains(sort) => Size::Infinite,
            _ => {
                if let Some(alias) = self.aliases.get(name) {
                    return self.count(alias, open);
                }
                let Some(datatype) = self.datatypes.get(name) else { return Size::Unknown };
                open.push(sort.clone());
                let sizes = datatype.constructors.iter().map(|constructor| {
                    let fields = field_sorts(constructor)
                        .map(|field| substitute(field, datatype.parameters, arguments));
                    fields.map(|field| self.count(&field, open)).fold(Size::ONE, Size::times)
                });
                let size = sizes.reduce(Size::plus).unwrap_or(Size::Unknown);
                open.pop();
                size
            }
        }
    }
}

/// The sorts of the fields in a constructor's declaration.
pub fn field_sorts(constructor: &Tree) -> impl Iterator<Item = &Tree> {
    constructor.items().iter().skip(1).filter_map(|field| field.items().get(1))
}

fn substitute(sort: &Tree, parameters: &[Tree], arguments: &[Tree]) -> Tree {
    sort.rewrite(&mut |part| {
        let position = parameters.iter().position(|parameter| *parameter == part);
        position.and_then(|position| arguments.get(position)).cloned().unwrap_or(part)
    })
}

#[test]
fn sizes_follow_from_the_declarations() {
    let script = Tree::parse_all(
        "(declare-sort U 0) (declare-datatype Unit ((unit)))
         (declare-datatype Option (par (T) ((none) (some (value T)))))
         (declare-datatype List (par (T) ((nil) (cons (head T) (tail (List T))))))",
    );
    let table = [
        ("(Option (Option Bool))", Size::of(4)),
        ("(Array (Option Bool) (Option Bool))", Size::of(27)),
        ("(Array (List U) Unit)", Size::ONE),
        ("(Set (_ BitVec 16))", Size::Finite { odd: 1, twos: 65536 }),
        ("(List Unit)", Size::Infinite),
        ("(Array Int U)", Size::Unknown),
    ];
    for (sort, size) in table {
        assert_eq!(Sorts::read(&script).size(&Tree::parse_all(sort)[0]), size, "{sort}");
    }
}
