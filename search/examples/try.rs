use rankcert_search::*;
fn main() {
    for file in std::env::args().skip(1) {
        let start = std::time::Instant::now();
        let model = match syntax::load(std::path::Path::new(&file)) {
            Ok(m) => m,
            Err(e) => {
                println!("{file}: {e}");
                continue;
            }
        };
        let mut options = Options::default();
        let env = |name: &str, default: u64| std::env::var(name).map_or(default, |v| v.parse().unwrap());
        options.timeout = std::time::Duration::from_secs(env("T", 15));
        options.jobs = env("J", 1) as usize;
        options.seed = env("SEED", 0);
        let report = prove(&model, &options);
        let time = start.elapsed().as_secs_f64();
        let open: Vec<_> = report
            .premises
            .iter()
            .filter(|p| matches!(p.1, Status::Open | Status::SolverChecked | Status::Failed))
            .collect();
        let what = match &report.outcome {
            Outcome::Proved { bytes, matched } => {
                let s = std::time::Instant::now();
                replay::replay(kernel::match_premises(bytes).unwrap()).unwrap();
                format!(
                    "proved {} bytes check {:.1} ms nv={}",
                    bytes.len(),
                    s.elapsed().as_secs_f64() * 1e3,
                    matched.certificate().first_step.is_some()
                )
            }
            Outcome::Failed(f) => format!("FAILED {:?}", f[0]),
            other => format!("{other:?} {} open {:?}", open.len(), &open[..open.len().min(3)]),
        };
        println!("{time:6.2} {} {}", file.rsplit('/').next().unwrap(), &what[..what.len().min(700)]);
    }
}
