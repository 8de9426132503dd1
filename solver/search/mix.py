"""Shares the time out among the kinds of move."""

import os

import numpy as np

from solver.search import moves
from solver.search.index_list import IndexList

K = dict(
    filter=0,
    kin=0.3,
    slide=4,
    chain=4,
    trade=2,
    noise=1,
    evict=3,
    k7=0,
    k8=0,
    k9=0,
    t0=0.4,
    t1=0.14,
    t2=0,
    q0=50,
    q1=3,
    hp=1.02,
    hd=1.0,
    mix="2,2,4,3,0.5,0.3,0.3,2",
    sel=20,
    curve=1,
    tail=0.02,
)
K |= {k: v if k == "mix" else float(v) for k, v in (x.split("=") for x in os.environ.get("K", "").split())}


class Mix:
    def __init__(self, m: IndexList) -> None:
        self.kinds = m.mix
        m.knobs = list(K.values())[:10]
        self.useful = np.ones(moves.MOVE_COUNT)
        self.useful[[moves.GATHER, moves.FOLLOW]] = len(m.kin) > 0
        self.useful[moves.GO_HOME] = m.home.any()
        self.time_share = np.array([float(x) for x in (K["mix"] + ",2").split(",")][:8]) * self.useful
        self.time_share /= self.time_share.sum()
        self.kinds["share"] = self.time_share

    def adapt(self) -> None:
        kinds = self.kinds
        work = kinds["work"] + 1
        wanted = kinds["share"] * np.clip(self.time_share * work.sum() / work, 0.9, 1.1)
        kinds["share"] = wanted / wanted.sum()
        kinds["gain"] *= 0.8
        kinds["work"] *= 0.8
