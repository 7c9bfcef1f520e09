namespace RobustBO.Core

/// What one step's search hands to the next.
[<NoComparison>]
type Trail =
    {
        /// Where local searches start; the incumbent comes first.
        Leads: float[][]
        /// For each fixed candidate, the step at which it is next looked at. Empty when all are awake.
        Wakes: int[]
    }

/// What a step has found before it chooses: the incumbent, and the designs that might beat it.
[<NoEquality; NoComparison>]
type Survey =
    {
        Landscape: Landscape
        Incumbent: Candidate
        /// Whether the search's own test holds the incumbent feasible.
        Feasible: bool
        Pool: Candidate[]
        Trail: Trail
    }

/// The design of the next evaluations, and the logarithm of its expected feasible improvement.
[<NoEquality; NoComparison>]
type Target = { Design: Candidate; LogGain: float }
