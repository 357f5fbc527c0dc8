;! pipe
;! status 1
(declare-datatype Tree ((leaf) (node (left Tree) (right Tree))))
(declare-const t Tree)
(assert (list.suffix t t))
(assert (set.is_empty (list.heads t)))
(assert (= (list.length) 0))
;> (error "stdin:5:10: `list.suffix` needs a datatype with one constant constructor and one constructor of an element and the datatype itself, as in ((nil) (cons (head E) (tail L))), but Tree is not one")
;> (error "stdin:6:24: `list.heads` takes a set of lists, but its argument is Tree")
;> (error "stdin:7:13: `list.length` takes 1 argument, but has 0")
