//! Directed graphs, as a list of successors for each node.

use super::Lists;

pub(crate) type Graph = Lists<u32>;

/// The strongly connected components. Each is numbered after every other that it reaches.
#[derive(Clone, Debug)]
pub(crate) struct Components {
    /// The component of each node.
    pub(crate) id: Vec<u32>,
    pub(crate) members: Lists<u32>,
    /// Whether each node lies on a cycle.
    pub(crate) cyclic: Vec<bool>,
}

impl Components {
    /// Tarjan's algorithm, on a heap stack.
    pub(crate) fn of(graph: &Graph) -> Self {
        const UNSEEN: u32 = u32::MAX;
        let nodes = graph.keys() as usize;
        let mut found =
            Self { id: vec![UNSEEN; nodes], members: Lists::default(), cyclic: vec![false; nodes] };
        let mut place = vec![UNSEEN; nodes];
        let mut open: Vec<u32> = Vec::new();
        // A node, how many of its successors were seen, and the lowest open place that it reaches.
        let mut path: Vec<(u32, usize, u32)> = Vec::new();
        for root in 0..graph.keys() {
            let mut entering = Some(root).filter(|&root| place[root as usize] == UNSEEN);
            loop {
                if let Some(node) = entering.take() {
                    place[node as usize] = open.len() as u32;
                    path.push((node, 0, open.len() as u32));
                    open.push(node);
                }
                let Some((node, seen, low)) = path.last_mut() else { break };
                if let Some(&next) = graph.of(*node).get(*seen) {
                    *seen += 1;
                    if place[next as usize] == UNSEEN {
                        entering = Some(next);
                    } else if found.id[next as usize] == UNSEEN {
                        *low = place[next as usize].min(*low);
                        found.cyclic[*node as usize] = true;
                    }
                    continue;
                }
                let (node, low) = (*node, *low);
                path.pop();
                if low == place[node as usize] {
                    let members = &open[low as usize..];
                    let id = found.members.push(members.iter().copied());
                    for &member in members {
                        found.id[member as usize] = id;
                        found.cyclic[member as usize] |= members.len() > 1;
                    }
                    open.truncate(low as usize);
                } else if let Some(parent) = path.last_mut() {
                    parent.2 = parent.2.min(low);
                }
            }
        }
        found
    }

    /// Merges into each node's value the values of all the nodes that it reaches.
    pub(crate) fn gather<T: Clone>(
        &self,
        graph: &Graph,
        values: &mut [T],
        merge: impl Fn(&mut T, &T),
    ) {
        for component in 0..self.members.keys() {
            let members = self.members.of(component);
            let mut all = values[members[0] as usize].clone();
            for &next in members.iter().flat_map(|&member| graph.of(member)) {
                merge(&mut all, &values[next as usize]);
            }
            for &member in members {
                values[member as usize].clone_from(&all);
            }
        }
    }
}
