"""Trains one policy for all vehicles with masked PPO, and judges it on seeds that it has not seen.

pip install '.[train]'
python examples/python/train_a_fleet.py --out notebooks-out/fleet
"""

import argparse
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl
import torch
from numpy.typing import NDArray
from sb3_contrib import MaskablePPO
from stable_baselines3.common.vec_env import VecEnv

import odtsim

FLEETS = 8
FIRST_TRAINING_SEED = 1000


class Vehicles(VecEnv):
    """Several fleets, each of whose vehicles is one environment to the learning library."""

    def __init__(self) -> None:
        self.fleets = [odtsim.parallel_env() for _ in range(FLEETS)]
        first = self.fleets[0]
        self.names, name = first.possible_agents, first.possible_agents[0]
        self.masks: list[NDArray[Any]] = []
        spaces = first.observation_space(name)["observation"], first.action_space(name)
        super().__init__(FLEETS * len(self.names), *spaces)

    def stacked(self, fleets: list[dict[str, odtsim.Observation]]) -> NDArray[np.float32]:
        seen = [vehicle for fleet in fleets for vehicle in fleet.values()]
        self.masks = [vehicle["action_mask"] for vehicle in seen]
        return np.array([vehicle["observation"] for vehicle in seen])

    def reset(self) -> NDArray[np.float32]:
        seeded = enumerate(self.fleets, FIRST_TRAINING_SEED)
        return self.stacked([fleet.reset(seed)[0] for seed, fleet in seeded])

    def step_async(self, actions: NDArray[Any]) -> None:
        self.actions = actions.reshape(FLEETS, -1).tolist()

    def step_wait(self) -> Any:
        seen = []
        rewards: list[float] = []
        ends: list[bool] = []
        for fleet, actions in zip(self.fleets, self.actions, strict=True):
            observed, earned, _, is_over, _ = fleet.step(
                dict(zip(self.names, actions, strict=True))
            )
            seen.append(observed if fleet.agents else fleet.reset()[0])
            rewards += earned.values()
            ends += is_over.values()
        return self.stacked(seen), np.array(rewards), np.array(ends), [{} for _ in ends]

    def env_method(self, method_name: str, *args: Any, **kwargs: Any) -> list[Any]:
        """The library calls only `action_masks`."""
        return self.masks

    def get_attr(self, attr_name: str, indices: Any = None) -> list[Any]:
        return [None] * self.num_envs

    def set_attr(self, attr_name: str, value: Any, indices: Any = None) -> None:
        raise AttributeError(attr_name)

    def env_is_wrapped(self, wrapper_class: Any, indices: Any = None) -> list[bool]:
        return [False] * self.num_envs

    def close(self) -> None:
        self.fleets.clear()


def train(steps: int) -> torch.nn.Module:
    """Gives the network from an observation to each action's logit."""
    torch.set_num_threads(1)  # More only slow so small a network down.
    model = MaskablePPO(
        "MlpPolicy", Vehicles(), n_steps=200, batch_size=1600, n_epochs=4, ent_coef=0.003, seed=0
    )
    policy = model.learn(steps).policy
    return torch.nn.Sequential(policy.mlp_extractor.policy_net, policy.action_net)


def draw(weights: NDArray[Any], chance: float) -> int:
    sums = np.cumsum(weights, dtype=np.float64)
    return int(np.searchsorted(sums, chance * sums[-1], side="right"))


class RandomChoice(odtsim.Policy):
    def choose(self, observation: odtsim.Observation, chance: float) -> int:
        return draw(observation["action_mask"], chance)


def as_strategy(network: torch.nn.Module) -> type[odtsim.Policy]:
    class Learnt(odtsim.Policy):
        @torch.no_grad()
        def choose(self, observation: odtsim.Observation, chance: float) -> int:
            logits = network(torch.from_numpy(observation["observation"])).numpy()
            allowed = np.where(observation["action_mask"], logits, -np.inf)
            return draw(np.exp(allowed - allowed.max()), chance)

    return Learnt


def judge(network: torch.nn.Module, seeds: Sequence[int], out: Path) -> pl.DataFrame:
    """Each strategy's means with half their 95% intervals, and the learnt policy's lead by seed."""
    rivals = ["greedy", "pull-demand"]
    learners = {"sweep.strategies": ["learnt", "random-choice", *rivals]}
    settings = {
        "sweep.fleet_sizes": [16],
        "sweep.seeds": seeds,
        "sweep.variants": [
            {"name": "maraud", "set": learners},
            {"name": "park", "set": {"sweep.strategies": rivals, "fleet.idle": "park"}},
        ],
    }
    own: list[type[odtsim.Policy]] = [as_strategy(network), RandomChoice]
    results = odtsim.run("paper", out=out, set=settings, strategies=own, figures=False)
    results.check()
    learnt = results.runs.filter(strategy="learnt").select("seed", learnt="profit")
    runs = results.runs.join(learnt, on="seed", maintain_order="left").with_columns(
        idle=pl.when(pl.col("strategy").is_in(rivals)).then("variant").cast(pl.String),
        lead=pl.col("learnt") - pl.col("profit"),
    )
    values = pl.col("qos", "profit", "lead")
    halves = (values.std() * 1.98 / pl.len().sqrt()).name.suffix("_95")
    return runs.group_by("strategy", "idle", maintain_order=True).agg(values.mean(), halves)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--steps", type=int, default=10_000_000, help="vehicle-steps to train for")
    parser.add_argument("--out", type=Path, default=Path("notebooks-out/fleet"))
    given = parser.parse_args()
    with pl.Config(float_precision=3, tbl_cols=-1):
        print(judge(train(given.steps), range(1, 101), given.out))
