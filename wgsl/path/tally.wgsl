// Read back after each dispatch. The first two count through a batch, and the others that dispatch alone.
struct Tally {
  listed: atomic<u32>,
  claimed: atomic<u32>,
  busyLanes: atomic<u32>,
  rounds: atomic<u32>,
  steps: atomic<u32>,
  lookups: atomic<u32>,
}

@group(0) @binding(9) var<storage, read_write> tally: Tally;
