//! Projection: taking tracks out of a diagram, and renaming the others.

use super::diagrams::Builder;
use super::pair_map::PairMap;
use crate::base::limits::{Stop, deeper};

/// What a projection does with one track.
#[derive(Clone, Copy)]
pub enum Fate {
    /// It becomes this track. The tracks that stay must keep their order.
    Becomes(u32),
    /// It goes, and only the half for this bit is kept.
    Fixed(bool),
    /// It goes, and its two halves are united.
    Quantified,
}

/// A map from diagrams to diagrams that goes track by track.
pub trait Projection<S: Builder>: Copy {
    /// Where the results are kept, and the number that tells this projection from the others there.
    fn memo(self, store: &mut S) -> (&mut PairMap, u32);

    fn fate(self, store: &S, track: u32) -> Fate;

    /// The leaf that takes the place of this one.
    fn on_leaf(self, store: &mut S, leaf: S::Id) -> S::Id;

    /// The union of two diagrams that are projected already.
    fn unite(self, store: &mut S, low: S::Id, high: S::Id) -> Result<S::Id, Stop>;
}

pub fn project<S: Builder>(store: &mut S, projection: impl Projection<S>, diagram: S::Id) -> Result<S::Id, Stop> {
    let (memo, number) = projection.memo(store);
    if let Some(known) = memo.get(number, diagram.into()) {
        return Ok(known.into());
    }
    store.work(2)?;
    let result = match store.track(diagram) {
        None => projection.on_leaf(store, diagram),
        Some(track) => deeper(|| {
            let [low, high] = store.halves(diagram, track);
            match projection.fate(store, track) {
                Fate::Fixed(bit) => project(store, projection, if bit { high } else { low }),
                fate => {
                    let (low, high) = (project(store, projection, low)?, project(store, projection, high)?);
                    match fate {
                        Fate::Becomes(track) => Ok(store.branch(track, low, high)),
                        _ => projection.unite(store, low, high),
                    }
                }
            }
        })?,
    };
    projection.memo(store).0.insert(number, diagram.into(), result.into());
    Ok(result)
}
