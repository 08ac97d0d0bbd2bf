//! The flags of `monaco difftest`.

use std::path::PathBuf;
use std::time::Duration;

use crate::cli::flags::{Plan, Strategy, seconds};

#[derive(Debug, clap::Args)]
#[command(group = clap::ArgGroup::new("generated").args(["random", "slowdowns"]).multiple(true))]
pub struct Difftest {
    /// Files, and folders to search for *.mona. With --slowdowns they are mutated
    #[arg(value_name = "PATH", required_unless_present = "generated")]
    pub paths: Vec<PathBuf>,
    /// Compare this many generated programs. With --slowdowns, make this many trials [default there: 100]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    pub random: Option<u64>,
    /// Generate programs over trees: ws2s and m2l-tree, with universes, guides and types
    #[arg(long, requires = "generated", conflicts_with = "strategy")]
    pub trees: bool,
    /// Look for larger programs on which monaco takes much more processor time than MONA
    #[arg(long)]
    pub slowdowns: bool,
    /// With --slowdowns, start no trial after this long
    #[arg(long, value_name = "SECONDS", requires = "slowdowns", value_parser = seconds)]
    pub duration: Option<Duration>,
    /// With --slowdowns, report a program that takes this many times MONA's time, and 50 ms more
    #[arg(long, value_name = "F", default_value_t = 2.0, requires = "slowdowns", value_parser = factor)]
    pub factor: f64,
    /// The seed of the generated programs
    #[arg(long, value_name = "S", default_value_t = 0, requires = "generated")]
    pub seed: u64,
    /// The folder for shrunk programs that show a difference or a slowdown
    #[arg(long, value_name = "FOLDER", default_value = "difftest-failures", requires = "generated")]
    pub save: PathBuf,
    /// How many generated programs to compare at a time [default: all cores]
    #[arg(long, value_name = "N", conflicts_with_all = ["paths", "slowdowns"], value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
    /// MONA flags for both solvers besides -q, such as "-u -xw"
    #[arg(long, default_value = "", hide_default_value = true, allow_hyphen_values = true)]
    pub flags: String,
    /// monaco's strategy. Generated programs always meet the other three, and `regex` adds one more opinion
    #[arg(long, value_enum, default_value_t)]
    pub strategy: Strategy,
    /// Let monaco follow one plan only. Generated programs always meet each plan on its own
    #[arg(long, value_enum)]
    pub plan: Option<Plan>,
    /// The MONA to compare with
    #[arg(long, value_name = "PATH", default_value = "mona")]
    pub mona: PathBuf,
    /// The time limit for each run of either solver
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = seconds)]
    pub timeout: Duration,
    /// The memory limit for each run of either solver
    #[arg(long, value_name = "MB", default_value_t = 4096, value_parser = clap::value_parser!(u32).range(1..))]
    pub memory: u32,
}

fn factor(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|factor| (0.0..=1e6).contains(factor)).ok_or("expected a number from 0 to 1000000")
}

impl Difftest {
    /// The flags that both solvers get.
    pub fn common_flags(&self) -> Vec<&str> {
        ["-q"].into_iter().chain(self.flags.split_whitespace()).collect()
    }

    /// The flags that give a monaco process the chosen strategy and plan.
    pub fn engine_flags(&self) -> Vec<String> {
        let plan = self.plan.map(|plan| format!("--plan={plan:?}"));
        [format!("--strategy={:?}", self.strategy)].into_iter().chain(plan).map(|flag| flag.to_lowercase()).collect()
    }
}
