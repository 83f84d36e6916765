// The slots of the film that want samples and that no lane holds, in a ring. A lane takes one from the head, adds a
// run of samples to it, and puts it back at the tail unless it has all.
//
// One workgroup need not see what another writes before the dispatch ends, so a slot that is put back is offered
// only to the next dispatch. For the same reason the ring has room for every slot twice.

// Of one dispatch, and read back after it. The next one takes the state of the queue from here.
struct Counters {
  // The queue as the dispatch found it.
  head: u32,
  queued: u32,
  // Tries to take a slot, which may be more than there were, and slots put back.
  takes: atomic<u32>,
  puts: atomic<u32>,
  // Turns asked for, and turns taken.
  asked: atomic<u32>,
  turns: atomic<u32>,
  // Lanes that got a turn from the budget, and lanes that still hold a slot.
  workingLanes: atomic<u32>,
  busyLanes: atomic<u32>,
  samples: atomic<u32>,
  // Pixels that got their first sample. The pass that fills the queue counts those that have none.
  firstSamples: atomic<u32>,
  rounds: atomic<u32>,
  steps: atomic<u32>,
  lookups: atomic<u32>,
}

// Dispatches use them by turns. The pass that fills the queue uses the first.
var<storage, read_write> counters: array<Counters, 2>;
var<storage, read_write> ring: array<u32>;

struct Queue {
  // This dispatch's index in `counters`.
  own: u32,
  head: u32,
  queued: u32,
}

const NO_SLOT = 0xffffffffu;

// As the last dispatch left it.
fn openQueue(own: u32) -> Queue {
  let last = 1u - own;
  let taken = min(atomicLoad(&counters[last].takes), counters[last].queued);
  let queued = counters[last].queued - taken + atomicLoad(&counters[last].puts);
  return Queue(own, (counters[last].head + taken) % arrayLength(&ring), queued);
}

fn takeSlot(queue: Queue) -> u32 {
  let place = atomicAdd(&counters[queue.own].takes, 1u);
  return select(NO_SLOT, ring[(queue.head + place) % arrayLength(&ring)], place < queue.queued);
}

fn putSlot(queue: Queue, slot: u32) {
  ring[(queue.head + queue.queued + atomicAdd(&counters[queue.own].puts, 1u)) % arrayLength(&ring)] = slot;
}
