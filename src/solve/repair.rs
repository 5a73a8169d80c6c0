//! Potentials kept feasible while weights change.
