//! Lists of indices in one block of memory.

#[derive(Clone, Debug)]
pub(crate) struct Lists {
    offsets: Vec<usize>,
    items: Vec<u32>,
}

impl Default for Lists {
    fn default() -> Self {
        Self { offsets: vec![0], items: Vec::new() }
    }
}

impl Lists {
    pub fn push(&mut self, list: impl IntoIterator<Item = u32>) {
        self.items.extend(list);
        self.offsets.push(self.items.len());
    }

    pub fn len(&self) -> usize {
        self.offsets.len() - 1
    }

    pub fn iter(&self) -> impl Iterator<Item = &[u32]> {
        (0..self.len()).map(|index| &self[index])
    }

    /// For each of `count` items, the lists that hold it, ascending.
    pub fn transposed(&self, count: usize) -> Self {
        let mut offsets = vec![0; count + 2];
        for &item in &self.items {
            offsets[item as usize + 2] += 1;
        }
        for index in 2..offsets.len() {
            offsets[index] += offsets[index - 1];
        }
        let mut items = vec![0; self.items.len()];
        for (index, list) in self.iter().enumerate() {
            for &item in list {
                let next = &mut offsets[item as usize + 1];
                items[*next] = index as u32;
                *next += 1;
            }
        }
        offsets.pop();
        Self { offsets, items }
    }
}

impl<'a> FromIterator<&'a [u32]> for Lists {
    fn from_iter<I: IntoIterator<Item = &'a [u32]>>(lists: I) -> Self {
        let mut all = Self::default();
        for list in lists {
            all.push(list.iter().copied());
        }
        all
    }
}

impl std::ops::Index<usize> for Lists {
    type Output = [u32];

    fn index(&self, index: usize) -> &[u32] {
        &self.items[self.offsets[index]..self.offsets[index + 1]]
    }
}
