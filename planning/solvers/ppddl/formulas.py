"""Reads conditions and effects, whatever `:requirements` declares."""

from fractions import Fraction

from planning.solvers.ppddl.ground import MAX_OUTCOMES
from planning.solvers.ppddl.lifted import (
    Atom,
    Chance,
    Charge,
    Condition,
    Effect,
    Junction,
    Literal,
    Parameters,
    Together,
    When,
)
from planning.solvers.ppddl.syntax import Node
from planning.solvers.ppddl.vocabulary import Vocabulary

COST_SIGNS = {"total-cost": 1, "reward": -1}
"""The fluents that may change, and what an increase of each by 1 costs."""

ROUNDING = Fraction(1, 10**6)
NOTHING = Together((), {})


class FormulaReader:
    """Also notes what its formulas change, and the objects that they use undeclared."""

    def __init__(self, vocabulary: Vocabulary) -> None:
        self._vocabulary = vocabulary
        self.changing: set[str] = set()
        self.charged: set[str] = set()
        self.undeclared: dict[str, Node] = {}

    def condition(self, node: Node, scope: Parameters, is_true: bool = True) -> Condition:
        match node.head:
            case "not":
                return self.condition(node.operands(1)[0], scope, not is_true)
            case "and" | "or":
                parts = tuple(self.condition(part, scope, is_true) for part in node.items[1:])
                return Junction((node.head == "and") == is_true, parts, {})
            case "imply":
                given, then = node.operands(2)
                unmet = self.condition(given, scope, not is_true)
                return Junction(not is_true, (unmet, self.condition(then, scope, is_true)), {})
            case "forall" | "exists":
                parameters, body = self._quantified(node)
                part = self.condition(body, scope | parameters, is_true)
                return Junction((node.head == "forall") == is_true, (part,), parameters)
            case "<" | "<=" | ">" | ">=":
                raise node.error("numeric conditions are not supported")
        if not (node.word or node.items):
            return Junction(is_true, (), {})
        return Literal(self.atom(node, scope), is_true)

    def effect(self, node: Node, scope: Parameters) -> Effect:
        match node.head:
            case "and":
                return Together(tuple(self.effect(part, scope) for part in node.items[1:]), {})
            case "forall":
                parameters, body = self._quantified(node)
                return Together((self.effect(body, scope | parameters),), parameters)
            case "when":
                condition, effect = node.operands(2)
                return When(self.condition(condition, scope), self.effect(effect, scope))
            case "probabilistic":
                return self._chance(node, scope)
            case "increase" | "decrease":
                return self._charge(node, scope)
            case "not":
                return self._change(node.operands(1)[0], scope, is_true=False)
            case "assign" | "scale-up" | "scale-down" | "oneof":
                raise node.error(f"{node.head} effects are not supported")
        return self._change(node, scope, is_true=True) if node.word or node.items else NOTHING

    def atom(self, node: Node, scope: Parameters, arities: dict[str, int] | None = None) -> Atom:
        arities = self._vocabulary.predicates if arities is None else arities
        atom = self._vocabulary.atom(node, scope, arities)
        for term in self._vocabulary.undeclared(node):
            self.undeclared.setdefault(term.word, term)
        return atom

    def _quantified(self, node: Node) -> tuple[Parameters, Node]:
        variables, body = node.operands(2)
        return self._vocabulary.parameters(variables.as_list()), body

    def _change(self, node: Node, scope: Parameters, *, is_true: bool) -> Literal:
        if (atom := self.atom(node, scope)).predicate == "=":
            raise node.error("an effect cannot change equality")
        self.changing.add(atom.predicate)
        return Literal(atom, is_true)

    def _chance(self, node: Node, scope: Parameters) -> Chance:
        """Whatever the probabilities leave short of 1 is the chance that nothing happens."""
        chances, effects = [number.as_number() for number in node.items[1::2]], node.items[2::2]
        if len(chances) != len(effects):
            raise node.error("probabilistic takes pairs of a probability and an effect")
        if len(chances) > MAX_OUTCOMES:
            raise node.error(f"probabilistic has more than {MAX_OUTCOMES:,} outcomes")
        if any(p < 0 for p in chances):
            raise node.error("a probability is negative")
        if (total := sum(chances, Fraction())) > 1 + ROUNDING:
            raise node.error(f"the probabilities sum to {float(total):.7g}, which is more than 1")
        branches = [
            (p / max(total, Fraction(1)), self.effect(effect, scope))
            for p, effect in zip(chances, effects, strict=True)
        ]
        return Chance(tuple((p, e) for p, e in (*branches, (1 - total, NOTHING)) if p > 0))

    def _charge(self, node: Node, scope: Parameters) -> Charge:
        target, amount = node.operands(2)
        if (fluent := target.word or target.head) not in COST_SIGNS:
            raise target.error(f"only total-cost and reward can change, not {target}")
        self.charged.add(fluent)
        sign = Fraction(COST_SIGNS[fluent] * (1 if node.head == "increase" else -1))
        if amount.word:
            return Charge(fluent, sign * amount.as_number(), None, node.source, node.line)
        if amount.head in (*COST_SIGNS, "+", "-", "*", "/"):
            raise amount.error("an amount must be a number or a function that never changes")
        rate = self.atom(amount, scope, self._vocabulary.functions)
        return Charge(fluent, sign, rate, node.source, node.line)
