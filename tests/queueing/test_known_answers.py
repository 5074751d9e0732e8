import math

import pytest

from helpers import (
    Center,
    Targets,
    effective_rate_gap,
    evaluate,
    lines,
    max_calls,
    staff,
    state_probabilities,
    wait_tail,
)
from helpers.thesis import CENTER

MODELS = ("erlang_c", "abandonment", "immediate", "blending", "blending_exact")


def holds(found, tolerance, **expected):
    assert {name: getattr(found, name) for name in expected} == pytest.approx(expected, abs=tolerance)


def test_readme_of_the_r_package_erlangc():
    found = evaluate(Center(180), 200, 14, model="erlang_c")
    holds(found, 6e-7, wait_probability=0.1741319, service_level=0.88835, asa_s=7.835937, occupancy=0.7142857)
    holds(evaluate(Center(180), 200, 11, model="erlang_c"), 6e-8, wait_probability=0.6821182, service_level=0.3896138)


def test_regression_case_of_pyworkforce():
    found = evaluate(Center(180, 300), 200, 14, model="abandonment")
    holds(found, 5e-6, wait_probability=0.14526, abandoned=0.013984, offered_service_level=0.916792)


def test_westbays_manual():
    assert lines(158.333, 0.03) == 168
    assert lines(5.5, 0.03, redial_probability=0.5) == 11


def test_abstract_micros_help_pages():
    def agents(center, rate, targets):
        return staff(center, rate, targets, model="erlang_c", fractional=True).agents[0]

    assert agents(Center(180), 1872, Targets(0.9, 10)) == pytest.approx(104.679, abs=5e-4)
    assert agents(Center(300), 400, Targets(max_asa_s=5)) == pytest.approx(41.2266, abs=5e-5)
    assert agents(Center(300), 400, Targets(max_asa_s=30)) == pytest.approx(37.3172, abs=5e-5)
    erlangs = max_calls(Center(180), 25, Targets(0.9, 10), model="erlang_c") * 180 / 3600
    assert erlangs == pytest.approx(19.0565, abs=5e-5)


def test_ccmaths_demonstration():
    holds(evaluate(Center(180, 60), 240, 14, model="abandonment"), 1e-4, service_level=0.8797, abandoned=0.0743)
    chats = evaluate(Center(180, 60, chat_times_s=(180, 210, 240)), 240, 5, model="chat")
    holds(chats, 5e-5, abandoned=0.1544)
    holds(chats, 5e-5, service_level=0.7446)  # it prints 75.44%; test_chat.py has this chain's value independently


@pytest.mark.parametrize(
    ("redial_probability", "attempts", "abandoned", "service_level"),
    [(0.5, 251.30, 0.0900, 0.8534), (1, 274.08, 0.1243, 0.7947)],
)
def test_redials_as_a_fixed_point(redial_probability, attempts, abandoned, service_level):
    found = evaluate(Center(180, 60, redial_probability=redial_probability), 240, 14, model="abandonment")
    holds(found, 5e-3, attempts_per_hour=attempts)
    holds(found, 5e-5, abandoned=abandoned, service_level=service_level)


def test_patience_equal_to_the_handle_time():
    found = evaluate(Center(120, 120), 300, 10, model="abandonment", answer_within_s=30)
    holds(found, 6e-8, wait_probability=0.5420703, abandoned=0.1251100, service_level=0.7425546)
    holds(found, 6e-7, offered_service_level=0.7112466, asa_s=18.572354)
    poisson = [math.exp(-10) * 10**n / math.factorial(n) for n in range(30)]  # everyone leaves at the same rate
    assert state_probabilities(Center(120, 120), 300, 10, model="abandonment")[:30] == pytest.approx(poisson)


def test_overload_has_an_answer_in_both_models():
    center = Center(258, 180)
    holds(evaluate(center, 856, 60, model="abandonment"), 6e-8, offered_service_level=0.7047906)
    holds(evaluate(center, 856, 60, model="erlang_c"), 0, service_level=0, asa_s=math.inf, wait_probability=1)
    holds(evaluate(center, 856, 60, model="erlang_c"), 1e-12, occupancy=1, abandoned=0, offered_service_level=0)
    with pytest.raises(ValueError, match="without end"):
        state_probabilities(center, 856, 60, model="erlang_c")


@pytest.mark.parametrize("agents", range(1, 40))
def test_a_load_of_exactly_one_is_overload(agents):
    assert evaluate(Center(180), 20 * agents, agents, model="erlang_c").asa_s == math.inf


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("agents", [0, 3])
def test_with_no_calls_nobody_waits(model, agents):
    threshold = agents - 1 if "blending" in model else None
    found = evaluate(CENTER, 0, agents, model=model, threshold=threshold)
    holds(found, 0, wait_probability=0, abandoned=0, service_level=1, offered_service_level=1, asa_s=0, mean_queue=0)
    assert found.outbound_per_hour == pytest.approx(40 * agents if "blending" in model else 0)
    assert wait_tail(CENTER, 0, agents, 0, model=model, threshold=threshold)[0] == 0
    assert state_probabilities(CENTER, 0, agents, model=model, threshold=threshold).max() == pytest.approx(1)


@pytest.mark.parametrize("rate", [10, 1e5])
@pytest.mark.parametrize("join", [0, 0.5, 1])
def test_with_no_agents_everybody_leaves(rate, join):
    found = evaluate(Center(180, 300, join), rate, 0, model="abandonment")
    holds(found, 1e-9, abandoned=1, service_level=0, offered_service_level=0, asa_s=math.inf, served_per_hour=0)
    assert found.mean_queue == pytest.approx(join * rate / 12)


def test_when_nobody_joins_the_loss_is_erlang_b():
    blocked = 1.0
    for agents in range(1, 13):
        blocked = 10 * blocked / (agents + 10 * blocked)
    for patience_s in (60, math.inf):
        found = evaluate(Center(180, patience_s, 0), 200, 12, model="abandonment")
        holds(found, 1e-13, abandoned=blocked, offered_service_level=1 - blocked, mean_queue=0, answered_wait_s=0)


def test_immediate_callbacks_lengthen_the_call():
    found = evaluate(CENTER, 80, 10, model="immediate")
    longer = evaluate(Center(150 + 1.25 * 90, 180, 0.98), 80, 10, model="abandonment")
    holds(found, 1e-13, abandoned=longer.abandoned, asa_s=longer.asa_s, occupancy=longer.occupancy, inbound_share=4 / 9)


def test_the_effective_rate_is_the_root_of_h():
    rate = 3600 / evaluate(CENTER, 80, 8, model="blending", threshold=5).mean_call_s
    below, at, above = effective_rate_gap(CENTER, 80, 8, [24, rate, 40], threshold=5)
    assert below < 0 < above
    assert at == pytest.approx(0, abs=1e-10)
