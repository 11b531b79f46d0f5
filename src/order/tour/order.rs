//! A cyclic order of nodes that can be changed by 2-opt moves, and changed back.

pub struct Order {
    nodes: Vec<usize>,
    positions: Vec<usize>,
    /// The stretches reversed since `commit`, as first position and count.
    journal: Vec<(usize, usize)>,
}

impl Order {
    pub fn new(nodes: Vec<usize>) -> Self {
        let mut positions = vec![0; nodes.len()];
        nodes.iter().enumerate().for_each(|(position, &node)| positions[node] = position);
        Self { nodes, positions, journal: Vec::new() }
    }

    pub fn nodes(&self) -> &[usize] {
        &self.nodes
    }

    /// `position`, which is less than twice the length, brought into range.
    #[inline]
    fn wrap(&self, position: usize) -> usize {
        if position >= self.nodes.len() { position - self.nodes.len() } else { position }
    }

    #[inline]
    pub fn beside(&self, node: usize, forwards: bool) -> usize {
        self.ahead(node, if forwards { 1 } else { self.nodes.len() - 1 })
    }

    #[inline]
    pub fn ahead(&self, node: usize, steps: usize) -> usize {
        self.nodes[self.wrap(self.positions[node] + steps)]
    }

    #[inline]
    fn steps(&self, from: usize, to: usize) -> usize {
        self.wrap(self.positions[to] + self.nodes.len() - self.positions[from])
    }

    /// Whether `node` is met on the way from `from` to `to`, ends included.
    #[inline]
    pub fn is_between(&self, from: usize, node: usize, to: usize, forwards: bool) -> bool {
        let (from, to) = if forwards { (from, to) } else { (to, from) };
        self.steps(from, node) <= self.steps(from, to)
    }

    /// Replaces the links a-b and c-d, which run the same way round, with a-c and b-d.
    pub fn exchange(&mut self, [a, b, c, d]: [usize; 4]) {
        let (first, last, after) = if self.beside(a, true) == b { (b, c, d) } else { (c, b, a) };
        let count = self.steps(first, last) + 1;
        let rest = self.nodes.len() - count;
        // Reversing either part gives the same cycle.
        let stretch = if count <= rest {
            (self.positions[first], count)
        } else {
            (self.positions[after], rest)
        };
        self.reverse(stretch);
        self.journal.push(stretch);
    }

    fn reverse(&mut self, (first, count): (usize, usize)) {
        for offset in 0..count / 2 {
            let (low, high) = (self.wrap(first + offset), self.wrap(first + count - 1 - offset));
            self.nodes.swap(low, high);
            self.positions[self.nodes[low]] = low;
            self.positions[self.nodes[high]] = high;
        }
    }

    pub fn commit(&mut self) {
        self.journal.clear();
    }

    pub fn roll_back(&mut self) {
        while let Some(stretch) = self.journal.pop() {
            self.reverse(stretch);
        }
    }
}
