//! Chooses hubs: the nodes that lie on most routes of a sample.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::pruned_search::Visit;

/// A node's place in one tree of routes.
struct Branch {
    parent: Option<u32>,
    first_child: Option<u32>,
    next_sibling: Option<u32>,
    /// The routes through it that no chosen hub covers. 0 once it is cut off itself.
    routes: u32,
}

/// Trees of the routes from some roots.
pub(super) struct Forest {
    /// A parent comes before its children.
    branches: Vec<Branch>,
    /// By node.
    branches_at: Vec<Vec<u32>>,
}

impl Forest {
    pub(super) fn new(nodes: usize) -> Self {
        Self { branches: Vec::new(), branches_at: vec![Vec::new(); nodes] }
    }

    pub(super) fn len(&self) -> usize {
        self.branches.len()
    }

    pub(super) fn plant(&mut self, tree: &[Visit]) {
        let first = self.branches.len();
        for visit in tree {
            self.branches_at[visit.node as usize].push(self.branches.len() as u32);
            let parent = visit.parent.map(|parent| first as u32 + parent);
            self.branches.push(Branch { parent, first_child: None, next_sibling: None, routes: 1 });
        }
        for index in (first..self.branches.len()).rev() {
            if let Some(parent) = self.branches[index].parent {
                let routes = self.branches[index].routes;
                let parent = &mut self.branches[parent as usize];
                parent.routes += routes;
                self.branches[index].next_sibling = parent.first_child.replace(index as u32);
            }
        }
    }

    /// Greedily chooses hubs, best first, until they cover half of the routes. Beyond that the sample
    /// is too thin to go by. It chooses none if no node is on the routes of two trees.
    pub(super) fn choose_hubs(mut self) -> Vec<u32> {
        let nodes = 0..self.branches_at.len() as u32;
        let mut queue: BinaryHeap<_> =
            nodes.map(|node| (self.worth(node), Reverse(node))).collect();
        let (mut hubs, mut covered) = (Vec::new(), 0);
        while covered < self.len() / 2
            && let Some((worth @ 1.., Reverse(node))) = queue.pop()
        {
            let now = self.worth(node);
            if now < worth {
                queue.push((now, Reverse(node)));
                continue;
            }
            hubs.push(node);
            for index in std::mem::take(&mut self.branches_at[node as usize]) {
                covered += self.cut(index) as usize;
            }
        }
        hubs
    }

    /// The routes through a node, leaving out the tree that has most. Any node next to a root
    /// would otherwise look like a hub.
    fn worth(&self, node: u32) -> u64 {
        let routes = self.branches_at[node as usize]
            .iter()
            .map(|&index| u64::from(self.branches[index as usize].routes));
        let (sum, most) =
            routes.fold((0, 0), |(sum, most), routes| (sum + routes, routes.max(most)));
        sum - most
    }

    /// Returns how many routes that covers.
    fn cut(&mut self, index: u32) -> u32 {
        let routes = self.branches[index as usize].routes;
        let mut above = self.branches[index as usize].parent.filter(|_| routes > 0);
        while let Some(at) = above {
            self.branches[at as usize].routes -= routes;
            above = self.branches[at as usize].parent;
        }
        let mut below = vec![index];
        while let Some(at) = below.pop() {
            if std::mem::take(&mut self.branches[at as usize].routes) > 0 {
                let next = |&child: &u32| self.branches[child as usize].next_sibling;
                below.extend(std::iter::successors(self.branches[at as usize].first_child, next));
            }
        }
        routes
    }
}
