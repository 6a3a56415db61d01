//! The command line.

use std::num::{NonZeroU32, NonZeroUsize};
use std::path::PathBuf;
use std::sync::LazyLock;
use std::time::Duration;

use clap::{Args, Parser, Subcommand, ValueEnum};

const EXITS: &str = "\
Exit codes:
  0  proved or accepted
  1  refuted or rejected
  2  usage error, unreadable file, or an error in the model's text
  3  undecided";

/// Z3 is asked for its version only if that may be printed.
static VERSION: LazyLock<String> = LazyLock::new(|| {
    let is_asked = std::env::args_os().any(|word| word == "--version" || word == "-V");
    #[cfg(feature = "search")]
    let solver = is_asked.then(|| format!("Z3 {}", search::z3_version()));
    #[cfg(not(feature = "search"))]
    let solver = is_asked.then(|| "checker only, no Z3".to_string());
    let version = env!("CARGO_PKG_VERSION");
    let solver = solver.unwrap_or_default();
    format!("{version} (certificate format {}, {solver})", kernel::FORMAT_VERSION)
});

#[derive(Parser)]
#[command(name = "rankcert", about, version = VERSION.as_str(), after_help = EXITS)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Prove a model's claims and write a certificate
    Prove(Prove),
    /// Visit every state of one instance, and check the claims on it
    Explore(Explore),
    /// Show a random run of a small instance, or a shortest run to a formula
    Simulate(Simulate),
    /// Re-check certificates, and say what they establish
    Check(Check),
    /// Print a certificate's statement, proof, hashes and sizes
    Show(Show),
    /// Write a certificate's premises as SMT-LIB scripts
    Export {
        #[arg(value_name = "CERT")]
        certificate: PathBuf,
        /// The folder for the scripts
        #[arg(long, value_name = "DIR")]
        smt2: PathBuf,
    },
    /// Turn a certificate into JSON, or that JSON back into the certificate
    Convert {
        input: PathBuf,
        /// The file to write
        #[arg(short, long, value_name = "FILE")]
        output: PathBuf,
    },
    /// Prove each model of a folder, and write the certificates with an index and checksums
    Archive(Archive),
    /// Write a commented starter model
    New {
        #[arg(default_value = "starter.live")]
        file: PathBuf,
    },
    /// Serve an editor over the language server protocol, on standard input and output
    Lsp {
        /// Some editors always say so
        #[arg(long, hide = true)]
        stdio: bool,
    },
    /// List the options of search, for `prove --tune`
    Tuning,
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
}

#[derive(Args)]
pub struct Effort {
    /// Give up on a model after this long
    #[arg(long, value_name = "SECONDS", default_value = "600", value_parser = seconds)]
    pub timeout: Duration,
    /// Threads to use [default: one for each core]
    #[arg(long, value_name = "N")]
    pub jobs: Option<NonZeroUsize>,
    /// Varies the search
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub seed: u64,
    /// How long to search for what the proof lacks [default: brief if the model has invariants, else long]
    #[arg(long, value_name = "EXTENT")]
    pub search: Option<Extent>,
    /// Do not reuse the hints and evidence of an existing certificate
    #[arg(long)]
    pub fresh: bool,
    /// Write a certificate even if the theorem is suspect, and only warn
    #[arg(long)]
    pub lenient: bool,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Extent {
    /// A moment for invariants, and one pass for a ranking
    Brief,
    /// Until the time runs out
    Long,
}

#[derive(Args)]
pub struct Prove {
    /// A .live or .pyv model
    pub file: PathBuf,
    /// The certificate to write [default: FILE with the extension .cert]
    #[arg(short, long, value_name = "CERT")]
    pub output: Option<PathBuf>,
    #[command(flatten)]
    pub effort: Effort,
    #[command(flatten)]
    pub instance: Instance,
    /// Take Z3's word, and write a certificate without evidence, labelled solver-checked
    #[arg(long)]
    pub solver_checked: bool,
    /// Exit with 1 unless each liveness claim has a fair trace, and the system a first step
    #[arg(long)]
    pub strict: bool,
    /// Put what search found into the model's file, once it is proved
    #[arg(long)]
    pub write: bool,
    /// Print every proof block, with the hints that were found
    #[arg(long)]
    pub hints: bool,
    /// Also write a page with the theorem, the rankings, the premises and any counterexample
    #[arg(long, value_name = "FILE")]
    pub html: Option<PathBuf>,
    /// Write the premises that stay undecided to this folder, as SMT-LIB
    #[arg(long, value_name = "DIR")]
    pub export_open: Option<PathBuf>,
    /// Write what each engine tried, the work that it took, and each cap that cut it short
    #[arg(long, value_name = "FILE")]
    pub log: Option<PathBuf>,
    /// Set options of search, which `rankcert tuning` lists
    #[arg(long, value_name = "NAME=VALUE", value_delimiter = ',', value_parser = setting)]
    pub tune: Vec<(String, String)>,
    /// Print the result as JSON
    #[arg(long)]
    pub json: bool,
}

#[derive(Args)]
pub struct Instance {
    /// The elements of a sort in the instances that are searched, as in node=3,value=2; a number alone is for all sorts
    #[arg(long = "size", value_name = "SORT=N", value_delimiter = ',', value_parser = size)]
    pub sizes: Vec<(Option<String>, u32)>,
}

#[derive(Args)]
pub struct Explore {
    /// A .live or .pyv model
    pub file: PathBuf,
    #[command(flatten)]
    pub instance: Instance,
    /// Leave out values of the immutable symbols that are another's with the elements renamed
    #[arg(long)]
    pub symmetry: bool,
    /// Stop after this long
    #[arg(long, value_name = "SECONDS", default_value = "600", value_parser = seconds)]
    pub timeout: Duration,
    /// Stop once the states and steps take this much
    #[arg(long, value_name = "MB", default_value = "4000")]
    pub memory: NonZeroU32,
    /// Threads to use [default: one for each core]
    #[arg(long, value_name = "N")]
    pub jobs: Option<NonZeroUsize>,
    /// Print the result as JSON
    #[arg(long)]
    pub json: bool,
}

#[derive(Args)]
pub struct Simulate {
    /// A .live or .pyv model
    pub file: PathBuf,
    /// Find a shortest run to a state with this formula
    #[arg(long, value_name = "FORMULA")]
    pub to: Option<String>,
    /// The most steps
    #[arg(long, value_name = "N", default_value_t = 20)]
    pub steps: u16,
    #[command(flatten)]
    pub instance: Instance,
    /// Varies the random run
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub seed: u64,
    /// Give up after this long
    #[arg(long, value_name = "SECONDS", default_value = "600", value_parser = seconds)]
    pub timeout: Duration,
    /// Also write a page that draws the run
    #[arg(long, value_name = "FILE")]
    pub html: Option<PathBuf>,
    /// Print the result as JSON
    #[arg(long)]
    pub json: bool,
}

#[derive(Args)]
pub struct Check {
    /// Certificates, or folders to search for .cert files
    #[arg(value_name = "CERT|DIR", required = true)]
    pub paths: Vec<PathBuf>,
    /// Accept only the statement of this model
    #[arg(long, value_name = "FILE")]
    pub model: Option<PathBuf>,
    /// Accept only the statement with this hash
    #[arg(long, value_name = "HASH", value_parser = hash)]
    pub statement: Option<String>,
    /// Only match the premises with the proof; do not check that they are valid
    #[arg(long, conflicts_with = "solver")]
    pub match_only: bool,
    /// Accept only if each liveness claim has a fair trace, and the system a first step
    #[arg(long, conflicts_with = "match_only")]
    pub strict: bool,
    /// Re-solve the premises with this SMT-LIB solver, instead of using the evidence
    #[arg(long, value_name = "CMD")]
    pub solver: Option<String>,
    /// Give up on the solver after this long in all
    #[arg(long, value_name = "SECONDS", default_value = "600", value_parser = seconds)]
    pub timeout: Duration,
    /// Threads to use [default: one for each core]
    #[arg(long, value_name = "N")]
    pub jobs: Option<NonZeroUsize>,
    /// Print the result as JSON
    #[arg(long)]
    pub json: bool,
}

#[derive(Args)]
pub struct Show {
    #[arg(value_name = "CERT")]
    pub certificate: PathBuf,
    /// Print only a model file, with the same statement hash
    #[arg(long, conflicts_with = "json")]
    pub source: bool,
    /// Include the hints in rankings
    #[arg(long)]
    pub hints: bool,
    /// Also write a page with the theorem, the rankings and the premises, whose evidence is checked
    #[arg(long, value_name = "FILE")]
    pub html: Option<PathBuf>,
    /// Print the result as JSON
    #[arg(long)]
    pub json: bool,
}

#[derive(Args)]
pub struct Archive {
    /// The folder with the models, in it or in its subfolders
    pub models: PathBuf,
    /// The folder for the certificates
    pub certificates: PathBuf,
    /// Write nothing, and fail if the archive is stale
    #[arg(long)]
    pub check: bool,
    #[command(flatten)]
    pub effort: Effort,
}

/// Longer than any run, and short enough to add to a clock.
const DECADE: f64 = 10.0 * 365.0 * 24.0 * 3600.0;

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let number = text.parse::<f64>().ok().filter(|&number| number >= 0.0);
    Ok(Duration::from_secs_f64(number.ok_or("expected a number of seconds, such as 60 or 0.5")?.min(DECADE)))
}

fn size(text: &str) -> Result<(Option<String>, u32), &'static str> {
    let (sort, number) =
        text.split_once('=').map_or((None, text), |(sort, number)| (Some(sort.trim().into()), number));
    let number = number.trim().parse().ok().filter(|number| (1..=64).contains(number));
    Ok((sort, number.ok_or("expected a size from 1 to 64, as in node=3")?))
}

fn setting(text: &str) -> Result<(String, String), &'static str> {
    let (name, value) = text.split_once('=').ok_or("expected NAME=VALUE, as in lookahead=off")?;
    Ok((name.trim().into(), value.trim().into()))
}

fn hash(text: &str) -> Result<String, &'static str> {
    let text = text.trim();
    let is_hash = text.len() == 64 && text.bytes().all(|digit| digit.is_ascii_hexdigit());
    is_hash.then(|| text.to_ascii_lowercase()).ok_or("a statement hash is 64 hexadecimal digits")
}
