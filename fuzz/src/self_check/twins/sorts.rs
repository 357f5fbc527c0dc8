//! Twins with other sorts: the same ones met in another order, or plainer ones of the same size.

use crate::sizes::{Size, Sorts, field_sorts};
use crate::tree::Tree;

const MAX_ENUMERATION: u64 = 64;

/// Declares a constant of each compound sort in a datatype's fields, before the datatype.
pub fn use_early(commands: &[Tree]) -> Option<Vec<Tree>> {
    let mut twin = Vec::new();
    for command in commands {
        if let ("declare-datatypes", [_, heads, bodies]) = (command.word(0), command.items()) {
            let own: Vec<&str> = heads.items().iter().map(|head| head.word(0)).collect();
            let ground = bodies.items().iter().filter(|body| body.word(0) != "par");
            for sort in ground.flat_map(Tree::items).flat_map(field_sorts) {
                if !sort.items().is_empty() && !sort.atoms().iter().any(|word| own.contains(word)) {
                    let name = Tree::Atom(format!("early!{}", twin.len()));
                    twin.push(Tree::call("declare-const", [name, sort.clone()]));
                }
            }
        }
        twin.push(command.clone());
    }
    Some(twin)
}

/// Replaces each sort that a `define-sort` names by a new datatype with as many values.
///
/// The new datatype shares no operator with the old sort. So the twin is well sorted only if the script
/// treats the values as opaque, and then only their number matters.
pub fn with_stand_ins(commands: &[Tree]) -> Option<Vec<Tree>> {
    let (sorts, mut twin) = (Sorts::read(commands), commands.to_vec());
    for command in twin.iter_mut().filter(|command| command.word(0) == "define-sort") {
        let name = command.word(1);
        let size = sorts.size(&Tree::Atom(name.to_owned()));
        let constructors = match size.small() {
            Some(count @ ..=MAX_ENUMERATION) => {
                (0..count).map(|number| format!("({name}!{number})")).collect()
            }
            _ if size == Size::Infinite => format!("({name}!of ({name}!value Int))"),
            _ => format!("({name}!of ({name}!value (_ BitVec {})))", size.width()?),
        };
        *command = Tree::parse_all(&format!("(declare-datatype {name} ({constructors}))")).pop()?;
    }
    Some(twin)
}
