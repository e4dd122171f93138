import pytest

from planning.solvers import assembly
from planning.solvers.documents import InputError

UPRIGHT = "1 0 0 0 1 0 0 0 1"
TURNED = "0 0 1 0 1 0 -1 0 0"  # takes +x to -z, and +z to +x


def line(name="3003.dat", at="0 0 0", matrix=UPRIGHT, color=4):
    return f"1 {color} {at} {matrix} {name}"


def read(*lines):
    return assembly.read("\n".join(lines).encode(), "m.ldr").bricks


def boxes(*lines):
    return [(b.x, b.y, b.z, b.dx, b.dy, b.dz) for b in read(*lines)]


def refusal(*lines):
    with pytest.raises(InputError) as caught:
        read(*lines)
    return str(caught.value)


def nest(depth, uses, leaf):
    """Blocks that each use the next one several times."""
    blocks = [[f"0 FILE {level}", *[line(str(level + 1))] * uses] for level in range(depth)]
    return [*(text for block in blocks for text in block), f"0 FILE {depth}", leaf]


def test_minus_y_is_up_the_origin_is_on_top_and_the_long_side_runs_along_x():
    assert boxes(line("3020.dat", "20 -8 20"), line("3001.dat")) == [
        (1, 1, 3, 4, 2, 1),
        (0, 0, 0, 4, 2, 3),
    ]


def test_turning_or_an_alias_leaves_the_stock_name_alone():
    first, second = read(line("2456.dat"), line("44237.dat", "0 -24 0", TURNED))
    assert (first.part, second.part, second.dx, second.dy) == ("brick-2x6", "brick-2x6", 2, 6)


@pytest.mark.parametrize(
    ("matrix", "corner", "facing"),
    [
        (UPRIGHT, (2, 1), "-y"),
        (TURNED, (1, 2), "-x"),
        ("-1 0 0 0 1 0 0 0 -1", (2, 2), "+y"),
        ("0 0 -1 0 1 0 1 0 0", (2, 2), "+x"),
        ("1 0 0 0 1 0 0 0 -1", (2, 2), "+y"),  # mirrored
    ],
)
def test_a_slope_runs_out_from_the_row_under_its_origin(matrix, corner, facing):
    _, slope = read(line("3031.dat"), line("3040.dat", "10 -24 10", matrix))
    assert (slope.part, (slope.x, slope.y), slope.facing) == ("slope-45-2x1", corner, facing)


def test_a_low_slope_has_its_origin_at_the_bottom():
    assert boxes(line("3005.dat"), line("54200.dat")) == [(0, 0, 0, 1, 1, 3), (0, 0, 3, 1, 1, 2)]


def test_duplo_is_measured_in_system_studs():
    assert boxes(line("3437.dat"), line("3437.dat", "40 -48 0"))[1] == (2, 0, 6, 4, 4, 6)


def test_a_baseplate_is_the_base_and_not_a_brick():
    assert boxes(line("3811.dat"), line(at="0 -24 0")) == [(0, 0, 0, 2, 2, 3)]
    assert "floats" in refusal(line("3811.dat"), line(at="0 -48 0"))
    assert "line 2: '3003' is below the baseplate of line 1" in refusal(line("3811.dat"), line())
    assert "'3867' is above" in refusal(line("3811.dat"), line("3867.dat", "0 -8 0"), line())
    assert refusal(line("3811.dat")) == "m.ldr: has no bricks"


def test_the_grid_may_lie_anywhere_and_rounding_noise_is_ignored():
    noisy = line(at="23.4999 -19.00002 7.5001", matrix="0.000004 0 -1.000002 0 0.99999994 0 1 0 0")
    assert boxes(line(at="3.5001 5 7.4999"), noisy) == [(0, 0, 0, 2, 2, 3), (1, 0, 3, 2, 2, 3)]


def test_blanks_tabs_line_ends_capitals_and_a_byte_order_mark_are_tolerated():
    tabbed = line("PARTS\\3003.DAT", "0 -24 0").replace(" ", " \t")
    assert len(read("\ufeff" + line() + "\r", "", f"  {tabbed}  \r0 STEP")) == 2


def test_text_that_is_not_utf8_is_read_as_windows_1252():
    text = "\n".join(["0 FILE a", line("Tür.ldr"), "0 FILE TÜR.LDR", line()])
    assert len(assembly.read(text.encode("cp1252"), "m.MPD").bricks) == 1


def test_comments_steps_and_geometry_place_nothing():
    extras = ["0", "0 // " + line(), "0 STEP", "0 ROTSTEP 0 90 0 ADD", "0 GHOST " + line()]
    assert boxes(*extras, "2 24 0 0 0 9 9 9", line("3001.dat")) == [(0, 0, 0, 4, 2, 3)]


def test_only_the_first_block_and_what_it_uses_count():
    assert boxes(
        "text before the first block",
        *("0 FILE main.ldr", line("Sub\\My  Wall")),
        *("0 NOFILE", line("after-the-end.dat")),
        *("0 FILE unused.ldr", "1 broken", line("unused.ldr")),
        *("0 FILE sub/my  wall ", line()),
        *("0 !DATA sticker.png", "iVBORw0KGgo"),
    ) == [(0, 0, 0, 2, 2, 3)]


def test_transforms_compose_through_submodels():
    assert boxes(
        *("0 FILE main", line(), line("wing", "100 0 0", TURNED)),
        *("0 FILE wing", line("tip", "-60 0 0")),
        *("0 FILE tip", line("3001.dat", "0 0 40")),
    ) == [(0, 0, 0, 2, 2, 3), (7, 2, 0, 2, 4, 3)]


@pytest.mark.parametrize(
    ("code", "name"),
    [
        (288, "dark-green"),
        ("0x2FF8000", "#ff8000"),
        (0x2FF8000, "#ff8000"),
        (123, "ldraw-123"),
        (24, "ldraw-24"),
        (16, "grey"),
    ],
)
def test_colours_get_names(code, name):
    assert read(line(color=code))[0].color == name


def test_colour_16_inherits_from_the_referring_line():
    bricks = read(
        *("0 FILE main", line("a", color=1)),
        *("0 FILE a", line("b", color=16)),
        *("0 FILE b", line(color=16), line(at="0 -24 0", color=14)),
    )
    assert [one.color for one in bricks] == ["blue", "yellow"]


def test_a_part_taken_back_by_a_buffer_exchange_is_not_counted_twice():
    hovering = ["0 BUFEXCHG A STORE", line(at="0 -80 0"), "0 STEP", "0 BUFEXCHG A RETRIEVE"]
    assert [one.z for one in read(line(), *hovering, line(at="0 -24 0"))] == [0, 3]


@pytest.mark.parametrize("body", ["0 !LDRAW_ORG Unofficial_Part", "3 16 0 0 0 1 0 0 0 1 0"])
def test_an_embedded_part_counts_as_one(body):
    def file(name):
        return "0 FILE main", line(name), f"0 FILE {name}", body, line("stud.dat"), line("box.dat")

    assert refusal(*file("knob.dat")).endswith("this part (unknown: 1 x 'knob')")
    assert read(*file("3001.dat"))[0].part == "brick-2x4"


def test_an_old_submodel_may_be_named_like_a_part():
    assert len(read("0 FILE main.dat", line("wall.dat"), "0 FILE wall.dat", line())) == 1


def test_parts_that_cannot_be_placed_are_listed_by_id_and_count():
    assert refusal(
        line("3005.dat", "15 0 10"),
        *(line(at=f"{x} 0 100") for x in (0, 40)),
        *[line("3641.dat")] * 2,
        line("door.ldr"),
        line("3001.dat", matrix="2 0 0 0 1 0 0 0 1"),
        line("3004.dat", matrix="1 0 0 0 0 -1 0 1 0"),
        line("3010.dat", matrix="1 0 0 0 -1 0 0 0 -1"),
        line("3002.dat", matrix="0.707 0 0.707 0 1 0 -0.707 0 0.707"),
    ) == (
        "m.ldr, line 1: the cell cannot place this part and 7 more (unknown: 2 x '3641';"
        " sub-models that are not in the file: 1 x 'door.ldr'; scaled: 1 x '3001';"
        " sideways or upside down: 1 x '3004', 1 x '3010'; off the grid: 1 x '3005', 1 x '3002')"
    )


def test_a_list_of_ids_stays_short_and_printable():
    message = refusal(*(line(f"{n}\x1b{'x' * 200}.dat") for n in range(500)))
    assert message.endswith("and 440 other ids)")
    assert message.isprintable()
    assert len(message) < 4000


def test_an_overlap_names_the_lines_that_led_to_it():
    assert refusal("0 FILE a", line("b"), line("b", "20 0 0"), "0 FILE b", line()).startswith(
        "m.ldr, line 5 via line 3: the brick-2x2 overlaps the brick-2x2 of line 5 via line 2"
    )


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (["0 Just a title"], "m.ldr: has no bricks"),
        (["<html>"], "line 1: should begin with a line type"),
        ([line(), "1 4 0 0 0 3003.dat"], "line 2: should hold a colour, 12 numbers"),
        ([line(color="red")], "line 1: 'red' is not a colour code"),
        ([line(at="0,5 0 0")], "line 1: '0,5' is not a number"),
        ([line(at="nan 0 0")], "line 1: 'nan' is not a number within"),
        ([line(at="1e300 0 0")], "line 1: '1e300' is not a number within"),
        ([line("x" * 256)], "line 1: has a file name of more than 255 characters"),
        ([line(), line(at="4000000 0 0")], "line 2: '3003' is too far out"),
        ([line("M.LDR")], "line 1: 'm.ldr' includes itself"),
        (["0 FILE a", line("b"), "0 FILE b", line("a")], "line 4: 'a' includes itself"),
        (["0 FILE a", line("b"), "0 FILE b", "0 FILE B"], "line 2: the file has several blocks"),
        (nest(20, 10, line()), "more than 20,000 bricks"),
        (nest(20, 10, "0 nothing"), "sub-models are used more than 40,000 times"),
        (nest(33, 1, line()), "nested more than 32 deep"),
        (nest(2000, 1, line()), "nested more than 32 deep"),
        (["0"] * 200_002, "more than 200,000 lines"),
        ([line()] * 60_002, "more than 60,000 lines that place a part"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_is_refused_with_its_cause(lines, message):
    assert message in refusal(*lines)


def test_nesting_up_to_the_limit_is_read():
    assert len(read(*nest(32, 1, line()))) == 1
