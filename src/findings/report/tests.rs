//! A user's text stays text in every format, and each format keeps to its size.

use serde_json::json;

use super::{csv, latex, markdown, terminal};
use crate::analysis::tests::Made;
use crate::analysis::{findings, summary_batch, summary_page};
use crate::figures::tests::HOSTILE;

fn hostile_sweep() -> Made {
    Made::plain()
        .runs(HOSTILE, &[4], 0.0, |_| (50.0, -2.0))
        .runs("greedy", &[4], 0.0, |_| (9.0, -9.0))
}

#[test]
fn a_name_is_no_formula_in_csv() {
    let made = hostile_sweep();
    let bytes = csv(&summary_batch(&made.sweep()));
    let row = csv::Reader::from_reader(bytes.as_slice()).records().next().unwrap().unwrap();
    assert_eq!(row[1], format!("'{HOSTILE}"));
    assert!(
        (row[7].parse::<f64>().unwrap() + 2.0).abs() < 1e-9,
        "a negative profit stays a number"
    );
}

#[test]
fn a_name_is_no_command_in_latex() {
    let made = hostile_sweep();
    let text = latex(&summary_page(&made.sweep()));
    assert!(text.contains(r"{[}a](b) \textbackslash{}input\{c\} 5\% \_\textbar{}"), "{text}");
    assert!(text.contains(r"& $4$ & $50.0{\pm}1.3$ & $-2.0{\pm}1.3$ & n/a &"), "{text}");
}

#[test]
fn a_name_is_no_markup_in_markdown_and_no_control_in_a_terminal() {
    let made = hostile_sweep();
    let sections = findings(&made.sweep(), &[], &[]);
    let text = markdown(HOSTILE, &[], &sections);
    assert!(
        text.starts_with(r#"# =\<b\>\&"' opacity="1" [a]\(b) \\input{c} 5% \_\| [2J  é"#),
        "{text}"
    );
    for text in [text, terminal(&[HOSTILE.to_owned()], &sections)] {
        assert!(!text.contains(|c: char| c.is_control() && c != '\n'));
    }
}

/// Four strategies at the paper's fleet sizes, in each of so many scenarios.
fn wide_sweep(scenarios: u32) -> Made {
    let sizes: Vec<_> = (4..=36).step_by(2).collect();
    let mut made = Made::default();
    made.report.focus_fleet_size = Some(14);
    for range in 0..scenarios {
        made = made.scenario(None, &[("radio.range_m", json!(range))], json!({}));
        for strategy in ["selfish", "greedy", "auction", "pull-demand"] {
            made = made.runs(strategy, &sizes, 1.0, |size| (size, size));
        }
    }
    made
}

#[test]
fn the_latex_table_gives_up_sizes_and_then_scenarios_to_fit_a_page() {
    for (scenarios, sizes, rows) in [(1, "6 10 14 18 22 26 30 34", 32), (30, "14", 44)] {
        let text = latex(&summary_page(&wide_sweep(scenarios).sweep()));
        let greedy =
            text.lines().filter_map(|line| line.strip_prefix("greedy & $")?.split('$').next());
        assert_eq!(crate::analysis::distinct(greedy).join(" "), sizes);
        assert!(text.contains(&format!("{rows} of the {} rows", 68 * scenarios)), "{text}");
        assert!(text.matches(r"\\").count() <= 58, "{text}");
    }
}

#[test]
fn the_terminal_gets_one_screen_with_a_finding_of_every_section() {
    let made = wide_sweep(3);
    let mut sections = findings(&made.sweep(), &[], &[]);
    sections[1].findings.extend(vec!["word ".repeat(60); 40]);
    sections.push(sections[0].clone());
    sections[2].heading = "The last".to_owned();
    let text = terminal(&["A note.".to_owned()], &sections);
    assert!(text.lines().count() <= 34 && text.lines().all(|line| line.chars().count() <= 110));
    assert!(sections.iter().all(|section| text.contains(&section.heading)), "{text}");
}
