use std::fs;

use tempfile::TempDir;

use super::row::{Row, table};
use super::{sha256_input, write_atomic};

table! {
    pub(crate) struct Released {
        id: u32,
    }
}

table! {
    pub(crate) struct Widened {
        id: u32,
        share: Option<f64> = None,
        seats: u32 = 4,
    }
}

table! {
    pub(crate) struct Mistyped {
        id: u32,
        seats: f64,
    }
}

#[test]
fn only_a_column_with_a_stated_default_may_be_absent() {
    let released = Released::to_batch(&[Released { id: 7 }]);
    assert_eq!(Widened::from_batch(&released), Ok(vec![Widened { id: 7, share: None, seats: 4 }]));
    assert_eq!(Mistyped::from_batch(&released), Err("seats"));
    let mistyped = Mistyped::to_batch(&[Mistyped { id: 7, seats: 0.5 }]);
    assert_eq!(Widened::from_batch(&mistyped), Err("seats"));
}

#[test]
fn an_input_is_hashed_by_all_that_is_read_of_it() {
    let root = TempDir::new().unwrap();
    let put =
        |name: &str, text: &str| write_atomic(&root.path().join(name), text.as_bytes()).unwrap();
    let hash = |name: &str| sha256_input(&root.path().join(name)).unwrap();
    put("a/day=1/part.parquet", "trips");
    let first = hash("a");
    put("a/_SUCCESS", "");
    fs::rename(root.path().join("a"), root.path().join("b")).unwrap();
    assert_eq!(hash("b"), first);
    put("b/day=1/part.parquet", "other trips");
    assert_ne!(hash("b"), first);

    put("zones.shp", "shapes");
    put("zones.prj", "feet");
    let in_feet = hash("zones.shp");
    put("zones.prj", "metres");
    assert_ne!(hash("zones.shp"), in_feet);
}
