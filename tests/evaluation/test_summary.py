"""The summary's figures, on rows small enough to work out by hand."""

import numpy as np
import pandas as pd
import pytest

from hkdist.evaluation import summary
from hkdist.evaluation.statistics import mean_of, mean_over_trainings, speedup
from hkdist.reports.text_tables import as_latex

ARMS = ["HK", "GNN+HK"]
COLUMNS = ["instance", "arm", "status", *summary.MEASURES]
ROWS = pd.DataFrame(
    [
        ("a", "HK", "optimal", 8, 0.4, 10, 0),
        ("b", "GNN+HK", "optimal", 1, 0.1, 60, 0),
        ("a", "GNN+HK", "optimal", 1, 0.2, 40, 0),
        ("b", "HK", "optimal", 2, 0.2, 20, 0),
        ("c", "HK", "time_limit", 50, 0.9, 30, 6),
        ("c", "GNN+HK", "optimal", 5, 0.3, 50, 0),
        ("d", "HK", "optimal", 99, 9, 99, 0),
        ("d", "GNN+HK", "failed", None, None, None, None),
    ],
    columns=COLUMNS,
).assign(set="s", solved=lambda rows: rows["status"] == "optimal")


def test_means_leave_out_failed_instances_and_take_gaps_where_an_arm_left_one():
    hk, gnn = summary.means(ROWS, ARMS)
    assert (hk["instances"], hk["solved"], gnn["instances"], gnn["solved"]) == (3, 2, 3, 3)
    assert [hk[key] for key in summary.MEASURES] == pytest.approx([20, 0.5, 20, 6])
    assert [gnn[key] for key in summary.MEASURES] == pytest.approx([7 / 3, 0.2, 50, 0])


def test_paired_figures_match_rows_by_instance():
    [entry] = summary.paired(ROWS, ARMS)
    assert (entry["arm"], entry["against"]) == ("GNN+HK", "HK")
    assert entry["speedup"].value == pytest.approx(4)  # the root of 8 * 2; c met its limit
    assert (entry["pairs"], entry["both_solved"], entry["only_arm_solved"]) == (3, 2, 1)
    assert entry["primal_dual_integral"].value == pytest.approx(-0.3)
    assert entry["gap_percent"].value == -6
    filtered = entry["filtered_percent"]  # +30, +40 and +20; each end has a chance of 1 in 27
    assert (filtered.value, filtered.low, filtered.high) == pytest.approx((30, 20, 40))


def test_intervals_match_the_normal_ones():
    samples = np.random.default_rng(0).normal(3, 1, 400)
    estimate, half = mean_of(samples), 1.96 * samples.std() / 20
    assert (estimate.low, estimate.high) == pytest.approx(
        (samples.mean() - half, samples.mean() + half), abs=0.01
    )
    assert speedup([2, 8], [1, 1]).value == pytest.approx(4)


def test_time_outs_give_no_speed_up():
    rows = ROWS[ROWS["instance"] != "d"].assign(solved=False)
    [cells] = summary.format_paired(summary.paired(rows, ARMS))
    assert cells[3:6] == ["-", "0/3", "0 : 0"]
    assert summary.format_means(summary.means(rows, ARMS))[0][2] == "≥ 20.000"


def test_more_seeds_on_the_same_instances_do_not_narrow_an_interval():
    repeated = pd.concat([ROWS.assign(repeat=repeat) for repeat in range(9)])
    [once], [often] = summary.paired(ROWS, ARMS), summary.paired(repeated, ARMS)
    assert often["filtered_percent"] == once["filtered_percent"] and often["pairs"] == 27


@pytest.mark.parametrize("trainings", [2, 3, 10])
@pytest.mark.parametrize("spread", [0.1, 0.5, 3])
def test_intervals_cover_the_variance_of_trainings(trainings, spread, effort):
    """The true difference is 0. Instances and noise have a spread of 1."""
    random, trials, covered, by_instances_alone = np.random.default_rng(0), 200 * effort, 0, 0
    for _ in range(trials):
        changes = random.normal(size=(20, 1)) + random.normal(size=(20, trainings))
        changes += spread * random.normal(size=trainings)
        estimate = mean_over_trainings(changes.mean(1), [changes.mean(0)])
        covered += estimate.low <= 0 <= estimate.high
        by_instances_alone += abs(changes.mean()) <= 2.1 * changes.mean(1).std(ddof=1) / 20**0.5
    assert covered / trials >= 0.92
    assert spread < 3 or by_instances_alone / trials < 0.5


def test_each_training_of_an_arm_meets_each_of_the_others():
    factors = {"HK": [8, 32], "GNN+HK": [1, 2, 4]}
    rows = pd.DataFrame(
        {"instance": size, "arm": arm, "training": training, "nodes": size * factor}
        for size in (1, 10, 100)
        for arm in ARMS
        for training, factor in enumerate(factors[arm])
    ).assign(set="s", status="optimal", solved=True, trees=0, **dict.fromkeys(summary.MEASURES, 1))
    [entry] = summary.paired(rows, ARMS)
    half = np.hypot(12.706 * 1, 4.303 / 3**0.5)  # in doublings, with Student's factors
    fewer = entry["fewer_nodes"]
    assert np.log2([fewer.value, fewer.high]) == pytest.approx([3, 3 + half], abs=1e-3)
    assert (entry["pairs"], entry["fewer_oracle_calls"].value) == (18, 1)
    assert [(one["trainings"], one["nodes"]) for one in summary.means(rows, ARMS)][0] == (2, 740)


def test_latex_keeps_names_as_plain_text():
    lines = as_latex(["set", "Δ gap %"], [["[a_b] & $c", "≥ -1.5"]]).splitlines()
    header, row = (" ".join(lines[number].split()) for number in (2, 4))
    assert header == r"set & $\Delta$ gap \% \\"
    assert row == r"{}[a\_b] \& \$c & $\geq$ $-$1.5 \\"
