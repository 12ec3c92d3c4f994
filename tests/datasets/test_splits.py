import shutil

import numpy as np
import pytest
from oracles import INPUTS, SHARED_DATA

import hkdist
from hkdist.datasets import generators
from hkdist.datasets.splits import DataConfig, Dataset
from hkdist.instances.fingerprint import fingerprint

SPLITS = ("train", "validation", "test")


def test_generated_splits_are_seeded_and_disjoint():
    config = DataConfig(sets=["random20", "clustered20", "hard"])
    dataset = Dataset(config)
    splits = [dataset.split(split) for split in SPLITS]
    assert list(map(len, splits)) == [229, 44, 117]
    sources = [*(source for split in splits for source in split), *map(dataset.fresh, range(100))]
    prints = [fingerprint(source.load()) for source in sources]
    assert len(set(prints)) == len(sources)
    assert fingerprint(Dataset(config).split("train")[0].load()) == prints[0]
    config.seed = 1
    assert fingerprint(Dataset(config).split("train")[0].load()) not in prints


def test_clusters_are_five_small_discs():
    points = generators.clustered_points(500, np.random.default_rng(0))
    centres = np.random.default_rng(0).random((5, 2))
    assert np.linalg.norm(points[:, None] - centres, axis=2).min(axis=1).max() <= 0.1


def test_tetrahedra_have_their_sizes():
    assert [generators.tetrahedron(size).size for size in generators.HARD_SIZES] == list(
        range(52, 200, 3)
    )


@pytest.mark.skipif(not SHARED_DATA.exists(), reason="the benchmark data is not here")
def test_tetrahedra_are_the_published_ones():
    for published in map(hkdist.read, sorted((SHARED_DATA / "paper" / "hard").iterdir())):
        assert sorted(generators.tetrahedron(published.size).points.tolist()) == sorted(
            published.points.tolist()
        )


def test_a_folder_of_mixed_files_splits_without_overlap(tmp_path):
    for name in ("huge.tsp", "lower_row.tsp", "grid.csv"):
        shutil.copy(INPUTS / name, tmp_path)
    np.savez(tmp_path / "set.npz", locs=np.random.default_rng(0).random((7, 5, 2)))
    (tmp_path / "LICENSE").write_text("not an instance")
    assert len(Dataset(DataConfig(path=str(tmp_path))).split("test")) == 10
    dataset = Dataset(DataConfig(path=str(tmp_path), test_share=0.3))
    names = [{source.load().name for source in dataset.split(split)} for split in SPLITS]
    assert (list(map(len, names)), len(set().union(*names))) == ([5, 2, 3], 10)


def test_subfolders_decide_splits_and_sets(tmp_path):
    folders = ["uniform/train"] * 5 + ["uniform/test", "clustered/Test", "a/big/test", "b/big/test"]
    for number, folder in enumerate(folders):
        (tmp_path / folder).mkdir(parents=True, exist_ok=True)
        np.save(tmp_path / folder / f"{number}.npy", np.random.default_rng(number).random((5, 2)))
    dataset = Dataset(DataConfig(path=str(tmp_path)))
    train, validation, test = map(dataset.split, SPLITS)
    assert (len(train), len(validation)) == (4, 1)
    assert all(source.name.startswith("uniform/train/") for source in (*train, *validation))
    assert [source.group for source in test] == ["a/big", "b/big", "clustered", "uniform"]
    with pytest.raises(hkdist.InputError, match="none is called train"):
        Dataset(DataConfig(path=str(tmp_path / "a"))).split("train")
    assert len(Dataset(DataConfig(path=str(tmp_path), split_by_folder=False)).split("test")) == 9


def test_streets_are_shortest_paths_and_boards_lie_on_their_pitch():
    streets, board = (
        one.load()
        for one in Dataset(DataConfig(sets=["streets30", "board90"], test=1)).split("test")
    )
    costs = streets.costs()
    assert streets.directed and streets.integral and costs.shape == (30, 30)
    assert (costs[:, None, :] <= costs[:, :, None] + costs).all() and costs[costs > 0].min() >= 20
    assert len(np.unique(board.points, axis=0)) == 90 and not (board.points % 100).any()


def test_lattices_tie_and_doorsteps_lie_close_together():
    lattice, doorsteps = (
        one.load()
        for one in Dataset(DataConfig(sets=["lattice50", "doorsteps60"], test=1)).split("test")
    )
    assert (np.sort(lattice.costs())[:, 1] == 1000).all() and lattice.size == 50
    assert np.sort(doorsteps.costs())[:, 2].max() < 10_000 < np.median(doorsteps.costs())
