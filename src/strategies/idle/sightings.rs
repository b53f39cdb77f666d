//! What an agent knows of the queues at chargers: what it has seen there, and what others have told it.

use odtsim::{Situation, Time};

/// The most that one note tells of.
const MOST_TOLD: usize = 32;

/// In whole seconds, as they go over the radio.
#[derive(Clone, Copy, Default)]
struct Sighting {
    seen: u32,
    /// When a vehicle that came then would have got a plug.
    free_at: u32,
}

/// By charger. The latest of each counts.
#[derive(Default)]
pub(super) struct Sightings(Vec<Sighting>);

impl Sightings {
    pub(super) fn free_at(&self, charger: usize) -> Time {
        Time::from_seconds(self.0[charger].free_at.into())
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

    /// Tells its neighbours of the queues that it believes to last, the latest seen first. A charger of
    /// which they hear nothing counts as free anyway.
    pub(super) fn pass_on(&self, situation: &mut Situation<'_>) {
        let now = situation.now().seconds() as u32;
        let mut busy: Vec<_> = (0..).zip(&self.0).filter(|(_, it)| it.free_at > now).collect();
        if busy.is_empty() || situation.neighbours().next().is_none() {
            return;
        }
        busy.sort_by_key(|(_, it)| std::cmp::Reverse(it.seen));
        let entries = busy.iter().take(MOST_TOLD).flat_map(|&(id, it)| [id, it.seen, it.free_at]);
        situation.send(&entries.flat_map(u32::to_le_bytes).collect::<Vec<_>>());
    }
}
