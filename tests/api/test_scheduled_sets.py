"""`solve_all` on instances with windows and precedences."""

import numpy as np
import pytest
from oracles import uniform
from schedule_oracles import around_a_tour, by_enumeration, seeded_case

import hkdist
from hkdist import InputError
from hkdist.instances.fingerprint import fingerprint

CASES = [around_a_tour(seed, 6, 60, pairs=1 + seed, service=[1] * 6) for seed in range(4)]
INSTANCES = [case.instance() for case in CASES]


def constraints(instance):
    arrays = (instance.costs(), instance.windows, instance.service, instance.times)
    ends = (instance.closed, instance.start, instance.end)
    return [None if own is None else own.tolist() for own in arrays], sorted(instance.before), ends


@pytest.mark.parametrize("name", ["set.npz", "set.txt", "set.txt.gz"])
def test_a_labelled_set_keeps_the_constraints(tmp_path, name):
    solved = hkdist.solve_all(INSTANCES, tmp_path / name, threads=2)
    best = [by_enumeration(case) for case in CASES]
    assert [answer.length for answer in solved] == [own[0][0] if own else None for own in best]
    assert list(map(fingerprint, hkdist.read_all(tmp_path / name))) == list(
        map(fingerprint, INSTANCES)
    )


def test_lines_hold_any_mix_of_sizes_and_routes(tmp_path):
    cases = [seeded_case(seed, 3 + seed % 4) for seed in range(40)]
    instances = [
        case.instance().routed(start=case.start, end=case.end, closed=case.closed) for case in cases
    ]
    instances = [own for own in instances if not own.is_plain]
    solved = hkdist.solve_all(instances, tmp_path / "set.txt")
    read = hkdist.read_all(tmp_path / "set.txt")
    assert list(map(constraints, read)) == list(map(constraints, instances))
    assert [list(own.known_tour or ()) for own in read] == [own.tour or [] for own in solved]


def test_constraints_given_for_the_whole_set_reach_each_instance_and_the_file(tmp_path):
    instances = [uniform(6, seed) for seed in range(3)]
    asked = {"service": 7, "start": 2, "end": 3, "objective": "makespan"}
    solved = hkdist.solve_all(instances, tmp_path / "set.npz", before=iter([(5, 1)]), **asked)
    read = hkdist.read_all(tmp_path / "set.npz")
    for instance, own, answer in zip(instances, read, solved, strict=True):
        assert answer.length == hkdist.solve(instance, before=[(5, 1)], **asked).length
        assert answer.length == hkdist.solve(own, objective="makespan").length
    for other in ({"objective": "cost", "before": [(5, 1)]}, {"before": [(1, 5)]}):
        with pytest.raises(InputError, match="remove"):
            hkdist.solve_all(instances, tmp_path / "set.npz", **asked | other)


def test_arrays_refuse_a_mix_and_proofs_are_refused(tmp_path):
    for mix in (
        [INSTANCES[0], INSTANCES[1].unscheduled()],
        [INSTANCES[0].unscheduled(), INSTANCES[1]],
    ):
        with pytest.raises(InputError, match="differs in size or kind"):
            hkdist.solve_all(mix, tmp_path / f"{mix[0].is_plain}.npz")
    with pytest.raises(InputError, match="proof does not combine"):
        hkdist.solve_all(INSTANCES, check_proofs=True)


def test_a_set_with_too_few_windows_is_refused(tmp_path):
    hkdist.solve_all(INSTANCES, tmp_path / "set.npz")
    arrays = dict(np.load(tmp_path / "set.npz"))
    np.savez(tmp_path / "cut.npz", **arrays | {"time_windows": arrays["time_windows"][:2]})
    with pytest.raises(InputError, match="fewer rows"):
        hkdist.read_all(tmp_path / "cut.npz")


def test_actors_give_the_answers_of_threads(shared_ray):
    on_actors = hkdist.solve_all(INSTANCES, workers=2, objective="makespan")
    on_threads = hkdist.solve_all(INSTANCES, objective="makespan")
    assert [own.length for own in on_actors] == [own.length for own in on_threads]
    assert on_actors.counts["optimal"] > 1
