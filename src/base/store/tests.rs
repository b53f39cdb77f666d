use super::row::{Row, table};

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
