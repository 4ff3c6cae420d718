from methods.working import Working


def test_entries_about_a_subject_land_on_the_same_pages():
    working = Working()
    flask = working.about("Run 1").about("Flask 2")
    assert flask.mean("Volume", "7", [1, -2, 4], "ml") == 1
    flask.warn("Cracked.")
    assert (working.lines[0].name, working.lines[0].numbers) == ("Run 1: Flask 2: Volume", "(1 + (-2) + 4) / 3")
    assert working.warnings == ["Run 1: Flask 2: Cracked."]


def test_a_value_on_its_limit():
    working, on = Working(), (0.1 + 0.2, 0.3)
    checks = (working.at_most, working.at_least, working.less_than, working.more_than)
    assert [check("x", "1", *on) for check in checks] == [True, True, False, False]


def test_a_near_miss_is_not_written_as_its_limit():
    working = Working()
    working.at_most("Angle", "1", 20.0004, 20, "°")
    assert working.criteria[0].detail == "20.0004°; must be at most 20°"
