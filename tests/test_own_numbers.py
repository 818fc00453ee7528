"""What was typed is kept or offered back after a change of question, terms, method or design."""

import pytest

from formulas import CATALOG, explore, two_sample_t

pytestmark = pytest.mark.usefixtures("live_widgets")
HOW_MANY, ENOUGH, DETECT = "How many do I need?", "Is my sample enough?", "What can I detect?"


def opened(name, **typed):
    view = explore()
    view.choose(CATALOG[name])
    type_in(view, **typed)
    return view


def type_in(view, **typed):
    for name, text in typed.items():
        view.controls[name].box.value = text


def ask(view, question):
    view.form.question.label = question


def offers(view):
    return [x.description for x in view.form.replaced.children if hasattr(x, "click")]


def take_back(view):
    view.form.replaced.children[-1].click()
    assert offers(view) == []


def test_a_target_that_an_answer_replaces_is_offered_back():
    view = opened("cluster_means", power="90%")
    needed = view.solution.n
    ask(view, ENOUGH)
    assert (view.controls["n"].value, offers(view)) == (needed, [])
    assert "n" not in view.examples
    type_in(view, n="10")
    short = view.solution.power
    ask(view, HOW_MANY)
    assert (view.solution.inputs["power"], offers(view)) == (short, ["Use 0.9 again"])
    take_back(view)
    assert (view.solution.inputs["power"], view.solution.n) == (0.9, needed)
    ask(view, ENOUGH)
    assert offers(view) == ["Use 10 again"]
    type_in(view, n="12")
    assert offers(view) == []


def test_a_power_that_was_found_does_not_follow_into_another_design():
    view = opened("cluster_means", power="90%")
    ask(view, ENOUGH)
    type_in(view, n="10")
    ask(view, HOW_MANY)
    view.choose(two_sample_t)
    assert (view.solution.inputs["power"], offers(view)) == (0.8, [])


def test_a_difference_outlasts_being_solved_for_in_other_terms():
    view = opened("two_sample_t", delta="5", sd="12,5")
    ask(view, DETECT)
    view.switches.menus["n"].value = "total"
    type_in(view, total="30")
    view.switches.menus["n"].value = "n"
    ask(view, ENOUGH)
    take_back(view)
    assert view.solution.power == two_sample_t.solve("power", n=15, delta=5, sd=12.5).power
    assert view.examples == []


def test_a_difference_outlasts_a_change_of_method():
    view = opened("two_sample_t", delta="5", sd="12,5")
    ask(view, DETECT)
    type_in(view, n="15")
    view.move_to(CATALOG["two_sample_z"])
    ask(view, ENOUGH)
    assert offers(view) == ["Use 5 again"]


@pytest.mark.sampled
def test_asking_for_the_target_and_taking_it_back_changes_nothing(formula):
    view = explore(formula, **formula.example)
    first = view.solution
    for place in (1, 0):
        view.form.question.index = place
        if offers(view):
            take_back(view)
    assert (view.solution.inputs, view.solution.value) == (first.inputs, first.value)


def test_a_design_comes_back_as_it_was_left():
    view = opened("two_sample_t")
    ask(view, DETECT)
    view.switches.menus["n"].value = "total"
    type_in(view, total="30", sd="12,5")
    view.form.allowances.controls["dropout"].box.value = "10%"
    view.direction.value = "lower"
    left = view.scenario.address
    view.choose(CATALOG["cluster_means"])
    ask(view, ENOUGH)
    view.choose(two_sample_t)
    assert view.scenario.address == left
    assert view.form.more.selected_index == 0


def test_a_design_that_was_only_passed_through_takes_the_current_question():
    view = opened("paired_t")
    ask(view, DETECT)
    view.choose(two_sample_t)
    assert view.solution.unknown == "delta"


def test_numbers_typed_under_another_method_come_back_with_the_design():
    view = opened("two_sample_t", delta="3")
    view.move_to(CATALOG["two_sample_z"])
    type_in(view, delta="5", sd="12,5")
    view.choose(CATALOG["prevalence"])
    view.choose(two_sample_t)
    assert view.solution.n == two_sample_t.solve("n", delta=5, sd=12.5, power=0.8).n


def test_each_method_in_turn_says_what_it_leaves_out():
    view = opened("prevalence", population="800")
    for name in ("prevalence_rule_of_thumb", "prevalence_wilson"):
        view.move_to(CATALOG[name])
        assert "no place for your size of the population" in view.notice.value


def test_the_report_and_the_paragraph_name_what_is_still_an_example():
    view, files = opened("two_sample_t", delta="5"), []
    view.browser.save = lambda name, kind, content: files.append(content.decode())
    share = view.tabs.turn_to("Report and share")
    said = f"not entered for this study: {two_sample_t.variables['sd'].meaning}."
    share.save.click()
    assert said in files[0]
    assert said in share.paragraph.text.value
    type_in(view, sd="12,5")
    share.save.click()
    assert "not entered" not in files[1] + share.paragraph.text.value


def test_a_margin_in_points_has_no_needless_digits():
    assert "The margin is ±1 percentage points." in opened("prevalence").banner.value


def test_a_low_target_is_warned_of_for_as_long_as_it_stands():
    view = opened("two_sample_t", delta="5", sd="12,5")
    assert "below the usual" not in view.banner.value
    ask(view, ENOUGH)
    type_in(view, n="15")
    ask(view, HOW_MANY)
    view.switches.menus["delta"].index = 1
    assert "This aims at a power of 18.5%, below the usual 80%." in view.banner.value


def test_means_made_up_from_a_difference_are_marked_and_the_difference_is_not():
    view = opened("two_sample_t", delta="5", sd="12,5")
    view.switches.menus["delta"].index = 1
    assert view.examples == ["mean1", "mean2"]
    view.switches.menus["delta"].index = 0
    assert (view.solution.inputs["delta"], view.examples) == (5, [])


def test_the_root_finders_noise_is_not_a_new_number():
    view = opened("two_sample_t", sd="12,5")
    ask(view, DETECT)
    type_in(view, n="15")
    ask(view, ENOUGH)
    ask(view, DETECT)
    assert offers(view) == []
    assert view.tabs.turn_to("Table").output.value.count("1−β = 0.8<") == 1
