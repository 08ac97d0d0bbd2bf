//! What the base formulas over trees say. They are rich enough that no term `x.01` needs a variable of its own.
//!
//! In the comments, `x` and `y` are first-order arguments and `A` and `B` second-order ones.

use std::sync::Arc;

use smallvec::SmallVec;

use super::guide::Region;
use super::table::Table;

/// Steps down a tree. `true` is a step to the right.
pub type Path = Arc<[bool]>;

/// A test, and where the track of each argument is read. An argument is the 1s of its track inside its region.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Atom {
    pub test: Test,
    pub regions: SmallVec<[Region; 2]>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Test {
    /// How the last argument lies to the path that starts at the origin.
    Placed { origin: Origin, path: Path, placing: Placing },
    /// How the second argument compares to `A.path`, where `A` is the first.
    Shifted { path: Path, shifting: Shifting },
    /// `x` lies in one of these spaces.
    Within(Region),
    /// `A` has an element in one of these spaces.
    Meets(Region),
    /// `A` holds every node that the input has in its region.
    Full,
    /// The input has no node in these spaces. There is no argument.
    Vacant(Region),
    /// The three-valued table ends in a sink that `holds`, when its track `i` reads argument `i`.
    Table { table: Arc<Table>, holds: [bool; 3] },
}

/// Where a path starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Origin {
    /// At `x`, the first argument.
    Argument,
    /// At the root of this universe.
    Root(u32),
    /// At the root of the universe in which `y` lies.
    OwnRoot,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Placing {
    /// `x.path in A`.
    Member,
    /// `x.path = y`.
    Equal,
    /// `x.path` is `y` or an ancestor of it.
    Above,
    /// `x.path` is a proper ancestor of `y`.
    StrictlyAbove,
    /// `y` is on the way from `x` to `x.path`, the ends included.
    Along,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Shifting {
    /// `A.path sub B`.
    Subset,
    /// `B sub A.path`.
    Superset,
    /// `A.path = B`.
    Same,
    /// `y in A.path`.
    Holds,
}

impl Atom {
    /// The atom as text, with these names for its arguments.
    pub fn describe(&self, names: &[String]) -> String {
        let steps = |path: &Path| -> String { path.iter().map(|&step| if step { ".1" } else { ".0" }).collect() };
        let last = names.last().map_or("", String::as_str);
        match &self.test {
            Test::Placed { origin, path, placing } => {
                let start = match origin {
                    Origin::Argument => names[0].clone(),
                    Origin::Root(universe) => format!("root({universe})"),
                    Origin::OwnRoot => "a root".into(),
                };
                let relation = match placing {
                    Placing::Member => "in",
                    Placing::Equal => "=",
                    Placing::Above => "<=",
                    Placing::StrictlyAbove => "<",
                    Placing::Along => "passes",
                };
                format!("{start}{} {relation} {last}", steps(path))
            }
            Test::Shifted { path, shifting } => {
                let set = format!("{}{}", names[0], steps(path));
                match shifting {
                    Shifting::Subset => format!("{set} sub {last}"),
                    Shifting::Superset => format!("{last} sub {set}"),
                    Shifting::Same => format!("{set} = {last}"),
                    Shifting::Holds => format!("{last} in {set}"),
                }
            }
            Test::Within(region) => format!("{last} in the spaces {:?}", region.spaces()),
            Test::Meets(region) => format!("{last} meets the spaces {:?}", region.spaces()),
            Test::Full => format!("{last} = the tree"),
            Test::Vacant(region) => format!("no node in the spaces {:?}", region.spaces()),
            Test::Table { table, .. } => format!("import of {} states ({})", table.states(), names.join(",")),
        }
    }

    /// Whether the argument at this place is first-order.
    pub fn is_first_order(&self, argument: usize) -> bool {
        match &self.test {
            Test::Placed { placing, .. } => *placing != Placing::Member || argument + 1 < self.regions.len(),
            Test::Shifted { shifting, .. } => *shifting == Shifting::Holds && argument == 1,
            Test::Within(_) => true,
            Test::Meets(_) | Test::Full | Test::Vacant(_) | Test::Table { .. } => false,
        }
    }
}
