//! AlphaBeta text with labels, which the language lacks.

/// Letters that add `amount`, given those that add 100, 10 and 1 and those that subtract them.
pub fn spell(amount: isize, [up, down]: [[&str; 3]; 2]) -> String {
    let [hundred, ten, one] = if amount < 0 { down } else { up };
    let size = amount.unsigned_abs();
    hundred.repeat(size / 100) + &ten.repeat(size / 10 % 10) + &one.repeat(size % 10)
}

/// Letters that add `amount` to the selected register.
pub fn move_by(amount: isize) -> String {
    spell(amount, [["W", "U", "S"], ["X", "V", "T"]])
}

#[derive(Clone, Copy)]
pub struct Label(usize);

enum Piece {
    Letters(String),
    Place(Label),
    Aim(Label),
}

/// How the position register gets to a label.
#[derive(Clone, Copy)]
pub enum Aiming {
    FromZero,
    /// By the difference from the aim before it in the text.
    FromLast,
}

#[derive(Default)]
pub struct Listing {
    pieces: Vec<Piece>,
    labels: usize,
}

impl Listing {
    pub fn label(&mut self) -> Label {
        self.labels += 1;
        Label(self.labels - 1)
    }

    pub fn write(&mut self, letters: &str) {
        self.pieces.push(Piece::Letters(letters.into()));
    }

    pub fn place(&mut self, label: Label) {
        self.pieces.push(Piece::Place(label));
    }

    pub fn aim(&mut self, label: Label) {
        self.pieces.push(Piece::Aim(label));
    }

    /// An aim's length moves the labels after it. So the room for each only grows, until no label
    /// moves (branch relaxation).
    pub fn finish(&self, aiming: Aiming) -> String {
        let mut places = vec![0; self.labels];
        let mut widths = vec![0; self.pieces.len()];
        loop {
            let earlier = places.clone();
            let mut text = String::new();
            let mut position = 0;
            for (piece, width) in self.pieces.iter().zip(&mut widths) {
                match *piece {
                    Piece::Letters(ref letters) => text += letters,
                    Piece::Place(Label(label)) => places[label] = text.len() as isize,
                    Piece::Aim(Label(label)) => {
                        let letters = match aiming {
                            Aiming::FromZero => format!("ZY{}Z", move_by(earlier[label])),
                            Aiming::FromLast => format!("Z{}Z", move_by(earlier[label] - position)),
                        };
                        position = earlier[label];
                        *width = letters.len().max(*width);
                        text += &format!("{letters:0$}", *width);
                    }
                }
            }
            if places == earlier {
                return text;
            }
        }
    }
}
