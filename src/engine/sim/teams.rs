//! Shares a large fleet's work among threads.
//!
//! While vehicles hear, decide or drive, each changes only itself, and reads nothing that another changes. So the fleet is
//! cut into *teams*, each of which keeps what it records and sends, and those are joined in order. The
//! teams follow from the fleet alone, and the number of threads never changes a result.

use rayon::iter::{IndexedParallelIterator, ParallelIterator};
use rayon::slice::ParallelSliceMut;

use crate::state::{Knowledge, Log, Plan};

const TEAM_SIZE: usize = 32;
/// A smaller fleet has too little to do in a round to be worth waking another thread.
pub const LEAST_SHARED: usize = 200;

/// Some vehicles, in order of id.
pub(super) struct Team<'a, T, K = Knowledge> {
    /// What works for each: its agent, its repositioner or its driver.
    pub minds: &'a mut [T],
    pub plans: &'a mut [Plan],
    pub knowledge: &'a mut [K],
}

impl<'a, T, K> Team<'a, T, K> {
    pub(super) fn members(self) -> impl Iterator<Item = (&'a mut T, &'a mut Plan, &'a mut K)> {
        let all = self.minds.iter_mut().zip(self.plans).zip(self.knowledge);
        all.map(|((mind, plan), knowledge)| (mind, plan, knowledge))
    }

    /// Gives what `work` would on the whole of this team, but for the rounding of a measure's sum.
    #[inline]
    pub(super) fn share<S: Send>(
        self,
        log: &mut Log,
        sent: &mut Vec<S>,
        work: impl Fn(Team<'_, T, K>, &mut Log, &mut Vec<S>) + Sync,
    ) where
        T: Send,
        K: Send,
    {
        if self.minds.len() < LEAST_SHARED {
            return work(self, log, sent);
        }
        let teams = (self.minds.par_chunks_mut(TEAM_SIZE))
            .zip(self.plans.par_chunks_mut(TEAM_SIZE))
            .zip(self.knowledge.par_chunks_mut(TEAM_SIZE));
        let done = teams.with_max_len(1).map(|((minds, plans), knowledge)| {
            let (mut log, mut sent) = Default::default();
            work(Team { minds, plans, knowledge }, &mut log, &mut sent);
            (log, sent)
        });
        for (its_log, mut it_sent) in done.collect::<Vec<_>>() {
            log.append(its_log);
            sent.append(&mut it_sent);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{LEAST_SHARED, Log, Plan, Team};
    use crate::event::What;
    use crate::schedule::{Rules, Schedule};
    use crate::units::{NodeId, Time, VehicleId};

    #[test]
    fn teams_record_and_send_what_the_whole_fleet_would() {
        let work = |team: Team<'_, u32, ()>, log: &mut Log, sent: &mut Vec<u32>| {
            for (&mut mind, plan, ()) in team.members() {
                plan.record(Time::ZERO, What::Start(NodeId(mind)), log);
                log.measure(["even", "odd"][mind as usize % 2], mind.into());
                sent.extend(std::iter::repeat_n(mind, mind as usize % 3));
            }
        };
        let [shared, whole] = [true, false].map(|is_shared| {
            let minds = &mut (0..LEAST_SHARED as u32 + 7).collect::<Vec<_>>();
            let plan = |&id| {
                Plan::new(VehicleId(id), Schedule::new(NodeId(0), Time::ZERO, Rules::default()))
            };
            let (plans, knowledge) =
                (&mut minds.iter().map(plan).collect::<Vec<_>>(), &mut vec![(); minds.len()]);
            let (fleet, mut log, mut sent) =
                (Team { minds, plans, knowledge }, Log::default(), vec![9]);
            log.measure("odd", -1.0);
            match is_shared {
                true => fleet.share(&mut log, &mut sent, work),
                false => work(fleet, &mut log, &mut sent),
            }
            (log.events, log.measures, sent)
        });
        assert_eq!(shared, whole);
    }
}
