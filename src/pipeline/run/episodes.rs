//! One scenario, prepared once and then played seed after seed, as a learning environment needs.

use super::inputs::{build_network, prepare_demand};
use super::isolation::contain;
use super::memory::Memory;
use crate::demand::Demand;
use crate::error::Result;
use crate::network::{Built, Network};
use crate::pipeline::Source;
use crate::pipeline::plan::Sweep;
use crate::results::{Ledger, TickRow};
use crate::settings::Strategies;
use crate::sim::{self, Engine, Scenario, Strategy};

/// A pipeline's first scenario, strategy and fleet size. It prints and writes nothing.
pub(crate) struct Episodes {
    settings: sim::ModelSettings,
    strategy: Strategy,
    fleet_size: u32,
    built: Built,
    demand: Demand,
    inputs: sim::Inputs,
}

impl Episodes {
    pub(crate) fn prepare(
        source: &Source,
        assignments: &[String],
        strategies: &Strategies,
    ) -> Result<Self> {
        let mut sweep = Sweep::new(&[], source, assignments, strategies)?;
        sweep.ensure_needs_met()?;
        let all = sweep.scenarios.swap_remove(0).settings;
        let offered = strategies.configure(&all.sweep.strategies[0], "park", &all.strategy)?;
        let built = build_network(&all)?;
        let demand = prepare_demand(&all, &built)?;
        let inputs = sim::Inputs::prepare(&all.sim, &all.demand, &built, &demand)?;
        built.network.prepare_routing();
        let (strategy, fleet_size) = (offered.strategy, all.sweep.fleet_sizes[0]);
        Memory::find()?.ensure_room(&inputs.footprint, &strategy, fleet_size, 1)?;
        Ok(Self { settings: all.sim, strategy, fleet_size, built, demand, inputs })
    }

    pub(crate) fn network(&self) -> &Network {
        &self.built.network
    }

    /// `after_tick` gets the totals so far and the run's length in ticks, and stops it with `false`.
    pub(crate) fn play(
        &self,
        seed: u64,
        repositioner: &Strategy,
        mut after_tick: impl FnMut(TickRow, u32) -> bool,
    ) -> Result<()> {
        let requests = self.demand.requests(self.network(), seed);
        let scenario =
            Scenario::new(self.network(), &self.settings, &requests, self.fleet_size, seed)?;
        let scenario = scenario.with(&self.inputs)?;
        let (mut ledger, mut tick) = (Ledger::new(0, &scenario).without_ticks(), 0);
        let drive = |engine: &mut Engine| {
            while let Some(events) = engine.step()? {
                ledger.enter(events);
                tick += 1;
                if !after_tick(ledger.after(tick), scenario.ticks) {
                    break;
                }
            }
            Ok(())
        };
        contain(|| sim::run(&scenario, &self.strategy.with_repositioner(repositioner), drive))
    }
}
