"""The types, objects, predicates and functions that a task declares."""

from collections.abc import Iterator, Sequence

from planning.solvers.ppddl.lifted import Atom, Parameters
from planning.solvers.ppddl.syntax import Node

OBJECT = frozenset({"object"})


class Vocabulary:
    def __init__(self) -> None:
        self.predicates = {"=": 2}  # with their numbers of arguments
        self.functions: dict[str, int] = {}
        self.objects: dict[str, frozenset[str]] = {}
        self._parents: dict[str, set[str]] = {"object": set()}

    def declare_types(self, nodes: Sequence[Node]) -> None:
        for node, kind in _typed(nodes):
            parents = _type_names(kind)
            self._parents.setdefault(node.as_name(), set()).update(parents)
            for parent in parents:
                self._parents.setdefault(parent, set())

    def declare_objects(self, nodes: Sequence[Node]) -> None:
        for node, kind in _typed(nodes):
            if (name := node.as_name()).startswith("?"):
                raise node.error(f"{node} is a variable, not an object")
            self.objects[name] = self.objects.get(name, OBJECT) | self._ancestry(self._types(kind))

    def declare_predicates(self, nodes: Sequence[Node]) -> None:
        self.predicates.update(map(self._signature, nodes))

    def declare_functions(self, nodes: Sequence[Node]) -> None:
        self.functions.update(self._signature(node) for node, _ in _typed(nodes))

    def parameters(self, nodes: Sequence[Node]) -> Parameters:
        parameters: Parameters = {}
        for node, kind in _typed(nodes):
            if not node.word.startswith("?"):
                raise node.error(f"expected a variable such as ?x, not {node}")
            if node.word in parameters:
                raise node.error(f"{node} is listed twice")
            parameters[node.word] = self._types(kind)
        return parameters

    def atom(self, node: Node, variables: Parameters, arities: dict[str, int]) -> Atom:
        """Some published domains leave the parentheses off an atom that has no arguments."""
        if (name := node.word or node.head) not in arities:
            kind = "predicate" if arities is self.predicates else "function"
            raise node.error(f"{name[:50] or node} is not a declared {kind}")
        if node.word and arities[name]:
            raise node.error(f"{node} needs arguments")
        terms = [] if node.word else node.operands(arities[name])
        for term in terms:
            if term.as_name().startswith("?") and term.word not in variables:
                raise term.error(f"{term} is not a parameter here")
        return Atom(name, tuple(term.word for term in terms))

    def undeclared(self, node: Node) -> list[Node]:
        """Those of an atom's arguments that are neither variables nor objects."""
        return [t for t in node.items[1:] if t.word[0] != "?" and t.word not in self.objects]

    def _signature(self, node: Node) -> tuple[str, int]:
        if not node.head:
            raise node.error(f"expected a declaration such as (at ?x - place), not {node}")
        return node.head, len([self._types(kind) for _, kind in _typed(node.items[1:])])

    def _types(self, kind: Node | None) -> frozenset[str]:
        names = _type_names(kind)
        if kind and (unknown := names - self._parents.keys()):
            raise kind.error(f"{min(unknown)[:50]} is not a declared type")
        return names

    def _ancestry(self, types: frozenset[str]) -> frozenset[str]:
        found, pending = set(types), list(types)
        while pending:
            pending += (fresh := self._parents[pending.pop()] - found)
            found |= fresh
        return frozenset(found)


def _typed(nodes: Sequence[Node]) -> Iterator[tuple[Node, Node | None]]:
    """Each item of `a b - t c`, with its type if it has one."""
    waiting: list[Node] = []
    for node in (rest := iter(nodes)):
        if not node.word.startswith("-"):
            waiting.append(node)
            continue
        kind = Node(node.source, node.line, node.word[1:]) if node.word[1:] else next(rest, None)
        if kind is None:
            raise node.error("a type must follow the -")
        yield from ((item, kind) for item in waiting)
        waiting = []
    yield from ((item, None) for item in waiting)


def _type_names(kind: Node | None) -> frozenset[str]:
    if kind is None:
        return OBJECT
    return frozenset(map(Node.as_name, kind.items[1:] if kind.head == "either" else [kind]))
