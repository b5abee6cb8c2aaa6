"""The transition table, on a counter that is taken modulo 3."""

from arena.engine.transitions import Transition, TransitionTable


def counter(played, **options):
    def step(value, amount):
        played.append((value, amount))
        return [Transition(value + amount, amount, 1, None)]

    return TransitionTable(0, step, lambda value: None if value < 0 else value % 3, **options)


def after(table, *amounts):
    state = table.start
    for amount in amounts:
        state = table.transitions(state, amount)[0].target
    return state


def test_equal_states_are_merged_and_no_transition_is_played_twice():
    table = counter(played := [])
    assert after(table, *[1] * 9) is table.start
    assert played == [(0, 1), (1, 1), (2, 1)]
    assert [state.number for state in table.states] == [0, 1, 2]


def test_a_state_without_a_key_or_beyond_the_capacity_is_not_stored():
    table = counter(played := [], capacity=2)
    assert after(table, -1).number is after(table, -1).number is None
    assert len(played) == 2
    assert after(table, 1, 1).number is None
    assert after(table, 1, 3) is table.states[1]
    assert len(table.states) == 2


def test_the_path_to_a_state():
    table = counter([])
    goal = after(table, 1, 4)
    assert table.path_to(goal) == [1, 4]
    assert table.path_to(table.start) == []
    after(table, 2)
    assert table.path_to(goal) == [2]


def test_a_state_that_outlives_clearing_can_be_stepped():
    table = counter([])
    held = after(table, 1)
    after(table, 1, 1)
    table.clear()
    assert table.states == [table.start]
    assert table.transitions(held, 1)[0].target.value == 2
