//! What is the same for all vehicles in a tick.

use super::MoneySettings;
use crate::demand::Request;
use crate::network::Network;
use crate::units::{Cost, NodeId, RequestId, Time};

#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    pub network: &'a Network,
    /// All of the run's requests, by id. The views give out only those that may be known.
    pub requests: &'a [Request],
    /// The same, with whether each is cancelled or absent.
    pub truth: &'a [Request],
    /// When and where the trips of another day began, in order of time.
    pub history: &'a [(Time, NodeId)],
    pub money: &'a MoneySettings,
    /// How soon a passenger is told yes or no, if there is a limit.
    pub answer_within: Option<Time>,
    pub tick_length: Time,
    pub now: Time,
}

impl<'a> Context<'a> {
    #[inline]
    pub(crate) fn request(&self, id: RequestId) -> &'a Request {
        &self.requests[id.index()]
    }

    pub(crate) fn fare(&self, request: &Request) -> Cost {
        self.money.as_cost(self.money.fare(request))
    }

    /// Whether the passenger had an answer before this tick.
    #[inline]
    pub(crate) fn is_answered(&self, request: &Request) -> bool {
        self.is_answered_before(request, self.now)
    }

    /// Whether the passenger gets an answer once this tick's decisions are made.
    pub(crate) fn is_answered_now(&self, request: &Request) -> bool {
        self.is_answered_before(request, self.now + self.tick_length) && !self.is_answered(request)
    }

    /// Whether it is too late for an agent to take the request on.
    #[inline]
    pub(crate) fn has_lapsed(&self, request: &Request) -> bool {
        request.window_close < self.now || self.is_answered(request)
    }

    /// However short the limit, a request has one tick in which to find a vehicle.
    #[inline]
    fn is_answered_before(&self, request: &Request, tick_start: Time) -> bool {
        self.answer_within.is_some_and(|limit| {
            request.released + limit < tick_start
                && request.released + self.tick_length <= tick_start
        })
    }
}
