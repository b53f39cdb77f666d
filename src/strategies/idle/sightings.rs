//! What an agent knows of the queues at chargers: what it has seen there, and what others have told it.

use odtsim::{Situation, Time};

/// The most that one note tells of.
const MOST_TOLD: usize = 32;
const MEMORY_S: f64 = 3600.0;

/// In whole seconds, as they go over the radio.
#[derive(Clone, Copy, Default)]
struct Sighting {
    seen: u32,
    /// When a vehicle that came then would have got a plug.
    free_at: u32,
}

impl Sighting {
    /// From 1 when it is made to 0.
    fn weight(self, now: Time) -> f64 {
        let age_s = now.seconds() - f64::from(self.seen);
        if self.free_at == 0 { 0.0 } else { (1.0 - age_s / MEMORY_S).max(0.0) }
    }
}

/// By charger. The latest of each counts.
#[derive(Default)]
pub(super) struct Sightings(Vec<Sighting>);

impl Sightings {
    /// By charger: when a plug is expected to be free. Others keep coming, so a queue is taken to be as long
    /// as it was seen to be. The older that news, the more it is taken to be like the others.
    pub(super) fn expected(&self, now: Time) -> Vec<Time> {
        let weighed = || {
            self.0.iter().map(|it| (it.weight(now), f64::from(it.free_at.saturating_sub(it.seen))))
        };
        let (weights, sum) = weighed()
            .fold((0.0, 0.0), |(all, sum), (weight, wait)| (all + weight, sum + weight * wait));
        // As if one more had been seen free, so that it is worth trying one of which nothing is known.
        let usual_s = sum / (weights + 1.0);
        let expected = weighed().zip(&self.0).map(|((weight, wait), it)| {
            let wait = Time::from_seconds(weight * wait + (1.0 - weight) * usual_s);
            Time::from_seconds(it.free_at.into()).max(now + wait)
        });
        expected.collect()
    }

    pub(super) fn update(&mut self, situation: &Situation<'_>) {
        let network = situation.network();
        self.0.resize(network.chargers().len(), Sighting::default());
        for (_, note) in situation.inbox() {
            for entry in note.as_chunks::<4>().0.as_chunks::<3>().0 {
                let [charger, seen, free_at] = entry.map(u32::from_le_bytes);
                let known = &mut self.0[charger as usize];
                if seen > known.seen {
                    *known = Sighting { seen, free_at };
                }
            }
        }
        for here in situation.schedules().map(|(_, schedule)| schedule.start()) {
            if let Some((charger, plugs)) =
                network.charger_at(here).zip(situation.plugs_free_at(here))
            {
                let [seen, free_at] = [situation.now(), plugs[0]].map(|it| it.seconds() as u32);
                self.0[charger] = Sighting { seen, free_at };
            }
        }
    }

    /// Tells its neighbours what it has not forgotten, the latest seen first.
    pub(super) fn pass_on(&self, situation: &mut Situation<'_>) {
        let now = situation.now();
        let mut fresh: Vec<_> = (0..).zip(&self.0).filter(|(_, it)| it.weight(now) > 0.0).collect();
        if fresh.is_empty() || situation.neighbours().next().is_none() {
            return;
        }
        fresh.sort_by_key(|(_, it)| std::cmp::Reverse(it.seen));
        let entries = fresh.iter().take(MOST_TOLD).flat_map(|&(id, it)| [id, it.seen, it.free_at]);
        situation.send(&entries.flat_map(u32::to_le_bytes).collect::<Vec<_>>());
    }
}
