namespace RobustBO.Core

open System
open RobustBO.Numerics

/// The constraint values at one design whose variance a new observation is meant to reduce.
[<NoEquality; NoComparison>]
type Watch =
    {
        Marginals: Marginals
        /// (point, constraint) pairs, sorted by point.
        Entries: (int * int)[]
        Joints: (int[] * Joint)[]
    }

/// What observing at each candidate u would do to the watched values. It leaves their means unchanged, and takes
/// Σ_q gain[e, q]·gain[e', q] from their covariance, summed over the observed outputs q of their group.
[<NoEquality; NoComparison>]
type Lookahead =
    {
        Watch: Watch
        /// For each entry, its gains: candidates, then outputs of the entry's group within a candidate.
        Gains: Matrix[]
        Candidates: int
    }

/// Which constraints a would-be evaluation observes.
type Observed =
    | All
    | Only of int

module Lookahead =
    let watch (marginals: Marginals) (entries: (int * int)[]) : Watch =
        { Marginals = marginals
          Entries = entries
          Joints = Section.joints marginals.Section entries }

    /// The lower Cholesky factor of the covariance of the new observations at each candidate, or just its diagonal.
    let private newFactors (together: bool) (prior: Prior) (whitened: Matrix) : float[][] =
        let outputs, size = prior.Noise.Length, whitened.Columns

        // Entry [back][column] links the output of that column with the one `back` places before it.
        let factors =
            Array.init (if together then outputs else 1) (fun back ->
                let dots = Array.zeroCreate size

                Lanes.columnDots
                    (Matrix.columns back (size - back) whitened)
                    (Matrix.columns 0 (size - back) whitened)
                    (Span(dots, back, size - back))

                dots)

        for column in 0 .. size - 1 do
            let q = column % outputs

            for back in (if together then q else 0) .. -1 .. 0 do
                let mutable rest = prior.Covariance[q][q - back] - factors[back][column]

                for further in back + 1 .. (if together then q else 0) do
                    rest <- rest - factors[further][column] * factors[further - back][column - back]

                factors[back][column] <-
                    if back > 0 then
                        rest / factors[0][column - back]
                    else
                        sqrt (max rest 0.0 + prior.Noise[q])

        factors

    /// With `together`, all constraints are observed at the candidate; otherwise each gain stands for one alone.
    let make (together: bool) (watch: Watch) (candidates: Matrix) : Lookahead =
        let section = watch.Marginals.Section
        let threads = section.Field.Threads
        let gains = Array.zeroCreate watch.Entries.Length

        for g in 0 .. watch.Joints.Length - 1 do
            let own, watched = watch.Joints[g]

            if own.Length > 0 then
                let row, outputs = section.Rows[g], section.Field.Members[g].Length
                use factor = Matrix.borrow row.Length candidates.Columns
                use whitened = Matrix.borrow row.Length (candidates.Columns * outputs)
                let slice = Slice.makeIn factor.Matrix threads section.Field.Slices[g].Process candidates
                let pairs = Array.init (candidates.Columns * outputs) (fun column -> column / outputs, column % outputs)
                let observed = Slice.jointIn whitened.Matrix threads slice row pairs
                let cross = Slice.covariance threads slice watched observed
                let factors = newFactors together slice.Process.Prior observed.Whitened

                for i in 0 .. own.Length - 1 do
                    let row = cross.Row i

                    for column in 0 .. row.Length - 1 do
                        for back in 1 .. (if together then column % outputs else 0) do
                            row[column] <- row[column] - factors[back][column] * row[column - back]

                        row[column] <- row[column] / factors[0][column]

                    gains[own[i]] <- Matrix.rows i 1 cross

        { Watch = watch; Gains = gains; Candidates = candidates.Columns }

    /// The outputs of an entry's group that are observed, as (outputs in the group, first, count).
    let private observedOutputs (ahead: Lookahead) (observed: Observed) (entry: int) : struct (int * int * int) =
        let field = ahead.Watch.Marginals.Section.Field
        let group, _ = field.Places[snd ahead.Watch.Entries[entry]]
        let outputs = field.Members[group].Length

        match observed with
        | All -> outputs, 0, outputs
        | Only p -> outputs, snd field.Places[p], (if fst field.Places[p] = group then 1 else 0)

    /// The covariance that an observation at that candidate removes between two entries of one group.
    let removed (ahead: Lookahead) (observed: Observed) (candidate: int) (a: int) (b: int) : float =
        let struct (outputs, first, count) = observedOutputs ahead observed a

        Lanes.dot
            (ahead.Gains[a].Row(0).Slice(candidate * outputs + first, count))
            (ahead.Gains[b].Row(0).Slice(candidate * outputs + first))

    /// Writes the share of an entry's variance that each candidate removes. False when the observation cannot reach the entry.
    let writeShares (ahead: Lookahead) (observed: Observed) (entry: int) (shares: float[]) : bool =
        let struct (outputs, first, count) = observedOutputs ahead observed entry
        let j, p = ahead.Watch.Entries[entry]
        let gains = ahead.Gains[entry].Row 0
        let precision = 1.0 / ahead.Watch.Marginals.Variances[p, j]

        for candidate in 0 .. (if count = 0 then 0 else ahead.Candidates) - 1 do
            let mutable sum = 0.0

            for column in candidate * outputs + first .. candidate * outputs + first + count - 1 do
                sum <- sum + gains[column] * gains[column]

            shares[candidate] <- Double.MinNative(sum * precision, 1.0 - 1e-12)

        count > 0
