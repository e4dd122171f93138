import pytest

from planning.solvers import documents
from planning.solvers.documents import InputError
from planning.solvers.rmdp.grounding import ground
from planning.solvers.rmdp.layout import Layout
from planning.solvers.rmdp.lifted import parse_domain
from planning.solvers.rmdp.situation import Part, Situation

DOMAIN = """\
version: 1
devices: [cart, oven]
types:
  heat: [raw, soft, hard]
variables:
  baked(part): {type: heat, initial: raw}
actions:
  roll:
    parameters: {cart: cart, from: node, to: node}
    device: $cart
    where: ["lane($from, $to)"]
    pre: {at($cart): $from}
    seconds: 1
    travel: [$from, $to]
    outcomes:
      done: {p: 1, set: {at($cart): $to}}
  bake:
    parameters: {oven: oven, part: part, heat: heat}
    device: $oven
    where: ["offers($oven, $heat)"]
    seconds: 60
    outcomes:
      done: {p: 0.75, set: {baked($part): $heat}}
      failed: {p: 0.25}
  glaze:
    parameters: {oven: oven, part: part, base: part}
    device: $oven
    where: ["joins($part, $base)"]
    finished: [$part]
    seconds: 5
    outcomes:
      done: {p: 1, set: {place($part): joined}}
"""
LAYOUT = {
    "nodes": [
        {"name": "shelf", "x": 0, "y": 0, "station": True},
        {"name": "kiln", "x": 3, "y": 4, "station": True},
    ],
    "lanes": [["shelf", "kiln"]],
    "devices": [
        {"name": "cart1", "kind": "cart", "node": "shelf", "speed": 0.5},
        {"name": "oven1", "kind": "oven", "node": "kiln", "offers": ["hard"]},
    ],
    "output": "shelf",
}
MUG = [
    Part(name="cup", station="kiln", has={"baked": "soft"}),
    Part(name="handle", station="shelf", wanted={"baked": "hard"}, joins="cup"),
]


def grounded(parts=MUG):
    return ground(parse_domain(DOMAIN), Layout(**LAYOUT), Situation(parts=parts))


def test_relations_decide_which_actions_exist():
    assert [action.name for action in grounded().problem.actions] == [
        "roll(cart1,shelf,kiln)",
        "roll(cart1,kiln,shelf)",
        "bake(oven1,cup,hard)",
        "bake(oven1,handle,hard)",
        "glaze(oven1,handle,cup)",
    ]


def test_the_parts_give_the_start_and_the_goal():
    problem = grounded().problem
    assert problem.init == {
        "at(cart1)": "shelf",
        "place(cup)": "kiln",
        "place(handle)": "shelf",
        "baked(cup)": "soft",
        "baked(handle)": "raw",
    }
    assert problem.goal == {
        "place(cup)": "shelf",
        "place(handle)": "joined",
        "baked(handle)": "hard",
    }
    assert problem.actions[-1].pre == {"baked(handle)": "hard"}


def test_a_move_costs_its_driving_time_and_its_call_says_what_each_outcome_means():
    call = grounded().calls["roll(cart1,shelf,kiln)"]
    assert (call.device, call.seconds) == ("cart1", 1 + 5 / 0.5)
    assert call.arguments == {"from": "shelf", "to": "kiln"}
    assert call.effects == {"done": {"at(cart1)": "kiln"}}


def test_a_wish_that_the_domain_has_no_word_for_is_refused():
    with pytest.raises(InputError, match="knows no colour red for the cup"):
        grounded([Part(name="cup", station="kiln", wanted={"colour": "red"})])


@pytest.mark.parametrize(
    ("old", "new", "line", "cause"),
    [
        ("p: 0.25", "p: 0.2", 22, "the probabilities of bake sum to 0.95, not 1"),
        ("baked($part): $heat", "boiled($part): $heat", 23, "boiled is not a variable"),
        ("baked($part): $heat", "baked($part): burnt", 23, "burnt is not a heat"),
        ("baked($part): $heat", "baked($cup): $heat", 23, "$cup is not a parameter"),
        ("heat: heat}", "heat: warmth}", 18, "warmth is not a type"),
        ("device: $cart", "device: $to", 10, "$to should be a $parameter of type vehicle"),
        ("lane($from", "road($from", 11, "is none of lane(a, b)"),
        ("seconds: 60", "secs: 60", 17, "is missing"),
        ("initial: raw", "initial: wet", 6, "wet is not a heat"),
        ("done: {p: 0.75", "good: {p: 0.75", 22, "one outcome must be named done"),
    ],
)
def test_a_mistake_in_the_domain_is_named_by_its_line(old, new, line, cause):
    with pytest.raises(InputError) as caught:
        parse_domain(DOMAIN.replace(old, new, 1))
    assert caught.value.place.startswith(f"line {line} ")
    assert cause in caught.value.cause


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"lanes": [["shelf", "attic"]]}, "shelf and attic are not two nodes"),
        ({"output": "attic"}, "attic is not a station"),
        ({"devices": [{"name": "kiln", "kind": "cart", "node": "kiln", "speed": 1}]}, "taken"),
    ],
)
def test_a_layout_whose_names_do_not_resolve_is_refused(change, message):
    with pytest.raises(InputError, match=message):
        documents.validate(Layout, LAYOUT | change)
