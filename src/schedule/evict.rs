//! What to give up when the memory runs out, and what to try again once there is room.

use super::goal::{GoalId, Goals, Progress};
use super::policy::Lane;
use super::view::Table;

/// A task that holds `held` bytes has met the memory limit. Drops the largest paused task if that holds more, and
/// says which it was.
pub fn drop_larger<T: Table>(goals: &mut Goals<T>, held: usize) -> Option<GoalId> {
    let ids = goals.ids();
    let size = |id: GoalId| match &mut goals[id].progress {
        Progress::Paused(task) => Some((task.meter().held(), id)),
        _ => None,
    };
    let (_, id) = ids.filter_map(size).max().filter(|&(largest, _)| largest > held)?;
    give_up(goals, id, true);
    Some(id)
}

/// Marks a goal whose task is dropped. `was_crowded` says that other tasks held much of the memory.
pub fn give_up<T: Table>(goals: &mut Goals<T>, id: GoalId, was_crowded: bool) {
    goals[id].progress = Progress::OutOfMemory { may_retry: was_crowded && !goals[id].was_retried };
}

/// When nothing else is left, gives one goal that was crowded out a second chance, and says whether there was one.
/// The written plan comes first, since it fits wherever MONA does.
pub fn retry_one<T: Table>(goals: &mut Goals<T>) -> bool {
    let crowded_out = goals.ids().filter(|&id| matches!(goals[id].progress, Progress::OutOfMemory { may_retry: true }));
    let Some(id) = crowded_out.min_by_key(|&id| goals[id].visited[Lane::Written] == 0) else { return false };
    (goals[id].progress, goals[id].was_retried) = (Progress::Idle, true);
    goals.announce(id);
    true
}
