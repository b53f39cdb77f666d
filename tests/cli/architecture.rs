//! The flow of imports.

use std::fs;
use std::path::{Path, PathBuf};

use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;

use crate::helpers::project_file;

/// Cargo keeps the crates in order. These are the steps within each.
const FLOW: [(&str, &str); 6] = [
    ("src/base", "error units median random store input spatial osm"),
    ("src/city", "network demand calibration"),
    ("src/engine", "bits event schedule radio state interface sim"),
    ("src/tables", "bound results check"),
    ("src/findings", "analysis figures report replay"),
    ("src", "pipeline simulation cli host"),
];

fn name(path: &Path) -> &str {
    path.file_stem().unwrap().to_str().unwrap()
}

/// The files and folders of Rust in a folder, but for its root and its tests.
fn modules(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).into_iter().flatten().map(|entry| entry.unwrap().path());
    let is_rust = |path: &PathBuf| path.is_dir() || path.extension().is_some_and(|end| end == "rs");
    let aside = ["mod", "lib", "main", "tests", "testing"];
    paths.filter(is_rust).filter(|path| !aside.contains(&name(path))).collect()
}

/// Of a file, or of a folder's root. Without comments.
fn own_code(module: &Path) -> String {
    let files = [module.to_owned(), module.join("mod.rs"), module.join("lib.rs")];
    let source = files.iter().find_map(|file| fs::read_to_string(file).ok()).unwrap_or_default();
    let code = source.lines().filter(|line| !line.trim_start().starts_with("//"));
    code.collect::<Vec<_>>().join("\n")
}

fn all_code(module: &Path) -> String {
    own_code(module)
        + modules(module).iter().map(|inner| all_code(inner)).collect::<String>().as_str()
}

fn first_word(text: &str) -> &str {
    text.trim_start().split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap()
}

/// What the code names straight after `prefix`, alone or in a list.
fn named_after<'a>(code: &'a str, prefix: &str) -> Vec<&'a str> {
    let paths = code.split(prefix).skip(1).flat_map(|rest| match rest.strip_prefix('{') {
        Some(list) => list.split('}').take(1).flat_map(|list| list.split(',')).collect(),
        None => vec![rest],
    });
    paths.map(first_word).collect()
}

#[test]
fn each_step_imports_only_from_those_before_it() {
    for (folder, flow) in FLOW {
        let flow: Vec<_> = flow.split(' ').collect();
        let mut steps = modules(project_file(folder).as_ref());
        steps.retain(|step| !step.join("Cargo.toml").exists());
        assert_eq!(steps.len(), flow.len(), "{folder}");
        for step in steps {
            let later = &flow[1 + flow.iter().position(|known| *known == name(&step)).unwrap()..];
            for import in named_after(&all_code(&step), "crate::") {
                assert!(!later.contains(&import), "{} imports {import}", name(&step));
            }
        }
    }
}

/// Those among the modules of `folder`, and of the folders within it.
fn circles(folder: &Path) -> Vec<Vec<PathBuf>> {
    let (modules, root) = (modules(folder), own_code(folder));
    let provides = |module: &Path, item: &str| {
        item == name(module)
            || named_after(&root, &format!("use {}::", name(module))).contains(&item)
    };
    let mut graph = DiGraph::<_, ()>::new();
    let nodes: Vec<_> = modules.iter().map(|module| graph.add_node(module)).collect();
    for &user in &nodes {
        for item in named_after(&own_code(graph[user]), "\nuse super::") {
            if let Some(&used) = nodes.iter().find(|&&other| provides(graph[other], item)) {
                graph.add_edge(user, used, ());
            }
        }
    }
    let here = kosaraju_scc(&graph).into_iter().filter(|set| set.len() > 1);
    let here = here.map(|set| set.into_iter().map(|node| graph[node].clone()).collect());
    here.chain(modules.iter().filter(|module| module.is_dir()).flat_map(|inner| circles(inner)))
        .collect()
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    assert_eq!(circles(project_file("src").as_ref()), Vec::<Vec<PathBuf>>::new());

    let sandbox = crate::helpers::Sandbox::new();
    sandbox.write("mod.rs", "pub use b::{Other, Thing};");
    sandbox.write("a.rs", "\nuse super::Thing;");
    sandbox.write("b.rs", "\nuse super::a::helper;");
    assert_eq!(circles(&sandbox.path("")).len(), 1);
}

/// The crates share some methods of public types, which are hidden from users.
#[test]
fn the_built_in_strategies_call_no_hidden_method() {
    let code = |folder| all_code(project_file(folder).as_ref());
    let (library, strategies) =
        (code("src/city") + code("src/engine").as_str(), code("src/strategies"));
    let hidden = library.split("#[doc(hidden)]").skip(1);
    let hidden: Vec<_> =
        hidden.filter_map(|rest| named_after(rest, "fn ").first().copied()).collect();
    assert!(hidden.contains(&"layout"));
    // Their own code has methods of these names too.
    for method in hidden.into_iter().filter(|method| !strategies.contains(&format!("fn {method}(")))
    {
        assert!(!strategies.contains(&format!(".{method}(")), "{method}");
    }
}
