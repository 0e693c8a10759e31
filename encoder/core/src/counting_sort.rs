//! Groups values by small keys, in linear time.

/// A stable counting sort. The values of key `k` end up in `values[starts[k]..starts[k + 1]]`.
pub fn group_by_key<T: Copy + Default>(
    keys: usize,
    items: impl Iterator<Item = (usize, T)> + Clone,
) -> (Vec<u32>, Vec<T>) {
    // Counted two places up, so that placing the values leaves each start where it belongs.
    let mut starts = vec![0u32; keys + 2];
    items.clone().for_each(|(key, _)| starts[key + 2] += 1);
    for key in 2..starts.len() {
        starts[key] += starts[key - 1];
    }
    let mut values = vec![T::default(); starts[keys + 1] as usize];
    items.for_each(|(key, value)| {
        values[starts[key + 1] as usize] = value;
        starts[key + 1] += 1;
    });
    starts.pop();
    (starts, values)
}
