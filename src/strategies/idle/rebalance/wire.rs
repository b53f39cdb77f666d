//! Lists of numbers as the bytes of a note.

#[inline]
pub(super) fn put<T: Copy, const N: usize>(
    note: &mut Vec<u8>,
    list: &[T],
    bytes: impl Fn(T) -> [u8; N],
) {
    note.extend(list.iter().flat_map(|&number| bytes(number)));
}

/// Takes so many numbers off the front of a note. None if it is too short.
#[inline]
pub(super) fn take<'a, const N: usize>(note: &mut &'a [u8], count: usize) -> &'a [[u8; N]] {
    note.split_off(..N * count).unwrap_or_default().as_chunks().0
}
