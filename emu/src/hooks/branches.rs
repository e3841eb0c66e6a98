//! Which way branches and jumps have mostly gone, so that a trace can follow the likely path.

const SLOTS: usize = 1 << 14;
const STRONGEST: i8 = 16;

const JUMP_SLOTS: usize = 1 << 10;
/// How often in a row a jump must have gone to one place.
const USUAL: u32 = 6;

pub(crate) struct BranchHistory {
    biases: Vec<i8>,
    /// A jump's address, its latest target, and how often in a row it has gone there.
    jumps: Vec<[u32; 3]>,
}

impl Default for BranchHistory {
    fn default() -> Self {
        Self { biases: vec![0; SLOTS], jumps: vec![[0; 3]; JUMP_SLOTS] }
    }
}

fn slot(pc: u32) -> usize {
    (pc / 4) as usize % SLOTS
}

impl BranchHistory {
    #[inline]
    pub fn note(&mut self, pc: u32, taken: bool) {
        let bias = &mut self.biases[slot(pc)];
        *bias = (*bias + if taken { 1 } else { -1 }).clamp(-STRONGEST, STRONGEST);
    }

    #[inline]
    pub fn note_jump(&mut self, pc: u32, target: u32) {
        let entry = &mut self.jumps[slot(pc) % JUMP_SLOTS];
        let before = if entry[..2] == [pc, target] { entry[2] } else { 0 };
        *entry = [pc, target, before.saturating_add(1)];
    }

    pub fn usual_target(&self, pc: u32) -> Option<u32> {
        let [jump, target, times] = self.jumps[slot(pc) % JUMP_SLOTS];
        (jump == pc && times >= USUAL && target.is_multiple_of(4)).then_some(target)
    }

    pub fn is_mostly_taken(&self, pc: u32) -> Option<bool> {
        let bias = self.biases[slot(pc)];
        (bias != 0).then_some(bias > 0)
    }
}
