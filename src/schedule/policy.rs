//! The policy: a pure function from the work done so far to the lane whose turn it is.
//!
//! The lane that has had the least for its share goes next. So a lane with a share of 1 in n is done after at most n
//! times its own work, however hopeless the others are.

use crate::base::tuning::schedule::{LEAST_TURN, SHARES, TABLE_SHARES, TEMPORAL_SHARES, TURN_FRACTION};

/// A line of work with a share of its own. See the [module's table](super).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Lane {
    Rewritten,
    Shortcuts,
    Written,
    Mixed,
}

impl Lane {
    pub const ALL: [Lane; 4] = [Lane::Rewritten, Lane::Shortcuts, Lane::Written, Lane::Mixed];
}

/// What the work is for. That decides which lanes are likely to get there first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Aim {
    #[default]
    Examples,
    TemporalExamples,
    Table,
}

impl Aim {
    pub fn shares(self) -> ByLane<u64> {
        ByLane(match self {
            Aim::Examples => SHARES,
            Aim::TemporalExamples => TEMPORAL_SHARES,
            Aim::Table => TABLE_SHARES,
        })
    }
}

/// One value for each lane.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ByLane<V>(pub [V; 4]);

impl<V> std::ops::Index<Lane> for ByLane<V> {
    type Output = V;

    fn index(&self, lane: Lane) -> &V {
        &self.0[lane as usize]
    }
}

impl<V> std::ops::IndexMut<Lane> for ByLane<V> {
    fn index_mut(&mut self, lane: Lane) -> &mut V {
        &mut self.0[lane as usize]
    }
}

/// All that the policy knows.
#[derive(Clone, Copy, Debug, Default)]
pub struct Ledger {
    /// The work that each lane is charged with.
    pub spent: ByLane<u64>,
    /// For each lane that has something to do, the work that it would have to do in one piece.
    pub ready: ByLane<Option<u64>>,
    /// The work after which a task is paused.
    pub cheap: u64,
    pub aim: Aim,
}

/// A lane may work for this long before the policy is asked again.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Turn {
    pub lane: Lane,
    pub work: u64,
}

/// The next turn, or `None` if no lane has anything to do.
pub fn next_turn(ledger: &Ledger) -> Option<Turn> {
    let shares = ledger.aim.shares();
    // A piece of work that cannot be paused is due when its middle is.
    let due = |lane: Lane| Some((ledger.spent[lane].saturating_add(ledger.ready[lane]? / 2) / shares[lane], lane));
    let (_, lane) = Lane::ALL.into_iter().filter_map(due).min_by_key(|&(due, _)| due)?;
    Some(Turn { lane, work: (ledger.spent[lane] / TURN_FRACTION).max(LEAST_TURN.saturating_mul(ledger.cheap)) })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Gives turns until the ready lanes have spent `total` together.
    fn share_out(ready: ByLane<Option<u64>>, aim: Aim, total: u64) -> ByLane<u64> {
        let mut ledger = Ledger { ready, aim, cheap: 100, ..Ledger::default() };
        while ledger.spent.0.iter().sum::<u64>() < total {
            let turn = next_turn(&ledger).unwrap();
            ledger.spent[turn.lane] += turn.work;
        }
        ledger.spent
    }

    #[test]
    fn the_written_plan_gets_a_third_whatever_the_others_want() {
        for aim in [Aim::Examples, Aim::TemporalExamples, Aim::Table] {
            for total in [100_000, 10_000_000, 1 << 40] {
                let spent = share_out(ByLane([Some(0); 4]), aim, total);
                assert!(spent[Lane::Written] >= total / 3, "{aim:?} {spent:?}");
                let rewritten = if aim == Aim::TemporalExamples { total / 5 } else { total / 4 };
                assert!(spent[Lane::Rewritten] >= rewritten, "{aim:?} {spent:?}");
                assert!(spent.0.iter().all(|&work| work > 0), "{aim:?} {spent:?}");
            }
        }
    }

    #[test]
    fn a_lane_with_nothing_to_do_gets_no_turn() {
        assert_eq!(
            share_out(ByLane([None, None, Some(0), None]), Aim::Table, 10_000).0.map(|work| work > 0),
            [false, false, true, false]
        );
        assert_eq!(next_turn(&Ledger::default()), None);
    }

    #[test]
    fn a_large_shortcut_waits_until_it_is_paid_for() {
        let ready = ByLane([Some(0), Some(1_000_000), None, None]);
        let lane_after = |work| {
            next_turn(&Ledger { spent: ByLane([work, 0, 0, 0]), ready, cheap: 100, aim: Aim::Examples }).unwrap().lane
        };
        assert_eq!([lane_after(1_000_000), lane_after(10_000_000)], [Lane::Rewritten, Lane::Shortcuts]);
    }
}
