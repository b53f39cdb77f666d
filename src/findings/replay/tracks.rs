//! What one vehicle does in the part of a run that is kept, apart from its requests.

use super::gauge::Gauge;
use super::span::{Ticks, keep};
use crate::check::Roads;
use crate::event::EventKind;
use crate::results::EventRow;
use crate::units::Time;

#[derive(Clone, Default)]
pub(super) struct Track {
    /// These two also have the last entry from before the kept ticks.
    pub drives: Vec<Drive>,
    /// From when it is on its way to which node, or to none.
    pub targets: Vec<(Time, Option<u32>)>,
    /// For each kept tick that it is on the air: the tick, and the bytes that keep its channel busy.
    pub busy_bytes: Vec<(u32, u64)>,
    /// Each event of an errand with its node, and the last from before the kept ticks.
    pub errands: Vec<(Time, EventKind, u32)>,
    pub gauge: Option<Gauge>,
    /// The requests in its schedule or on board, after the events so far.
    pub jobs: u32,
}

#[derive(Clone, Copy)]
pub(super) struct Drive {
    pub link: u32,
    pub entered: Time,
    pub until: Time,
}

impl Track {
    /// `None` if the event is impossible.
    #[deny(clippy::wildcard_enum_match_arm)]
    pub(super) fn add(&mut self, roads: &Roads, event: &EventRow, kept: &Ticks) -> Option<()> {
        let time = Time::from_seconds(event.time_s);
        let target = self.targets.last().and_then(|&(_, node)| node);
        match event.kind {
            EventKind::Drive => {
                let link = event.link_id.filter(|&id| roads.has_link(id))?;
                let drive =
                    Drive { link, entered: time, until: Time::from_seconds(event.until_s?) };
                keep(&mut self.drives, drive, event.tick, kept);
                self.gauge
                    .iter_mut()
                    .for_each(|it| it.drive(roads.link(link).length, time, event.tick, kept));
                if target == Some(roads.link(link).to.0) {
                    keep(&mut self.targets, (time, None), event.tick, kept);
                }
            }
            EventKind::Reposition => {
                let node =
                    event.source_id.filter(|&id| (id as usize) < roads.layout.nodes.len())?;
                keep(&mut self.targets, (time, Some(node)), event.tick, kept);
            }
            EventKind::Airtime if kept.contains(&event.tick) => {
                self.busy_bytes.push((event.tick, event.busy_bytes?));
            }
            EventKind::ToCharger
            | EventKind::Queue
            | EventKind::PlugIn
            | EventKind::Unplug
            | EventKind::SkipCharger
            | EventKind::ToDepot
            | EventKind::AtDepot => {
                let node = event.source_id.filter(|&id| roads.has_source(id))?;
                keep(&mut self.errands, (time, event.kind, node), event.tick, kept);
                if target.is_some()
                    && matches!(event.kind, EventKind::ToCharger | EventKind::ToDepot)
                {
                    keep(&mut self.targets, (time, None), event.tick, kept);
                }
            }
            EventKind::Assign => {
                self.jobs += 1;
                if target.is_some() {
                    keep(&mut self.targets, (time, None), event.tick, kept);
                }
            }
            EventKind::HandOver
            | EventKind::Release
            | EventKind::Yield
            | EventKind::NoShow
            | EventKind::Dropoff => self.jobs = self.jobs.checked_sub(1)?,
            EventKind::Start
            | EventKind::Halt
            | EventKind::Airtime
            | EventKind::RadioFailure
            | EventKind::Heard
            | EventKind::Bid
            | EventKind::PullBid
            | EventKind::Promise
            | EventKind::Meet
            | EventKind::Pull
            | EventKind::Clear
            | EventKind::PlanPickup
            | EventKind::PlanDropoff
            | EventKind::Pickup => {}
        }
        Some(())
    }

    /// Whether it is on an errand at the start of a tick, when the requests are assigned.
    pub(super) fn is_away_at(&self, time: Time) -> bool {
        let ends = [EventKind::Unplug, EventKind::SkipCharger, EventKind::AtDepot];
        let last = self.errands[..self.errands.partition_point(|it| it.0 < time)].last();
        last.is_some_and(|(_, kind, _)| !ends.contains(kind))
    }

    /// The last drive that it began before `time`.
    pub(super) fn drive_before(&self, time: Time) -> Option<&Drive> {
        self.drives[..self.drives.partition_point(|drive| drive.entered < time)].last()
    }
}
