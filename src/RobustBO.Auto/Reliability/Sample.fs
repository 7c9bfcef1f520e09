namespace RobustBO.Auto

open System
open MathNet.Numerics.Distributions
open RobustBO.Numerics

/// A design point: the likeliest z in one region of failure.
[<NoComparison>]
type DesignPoint =
    {
        Centre: float[]
        /// Its part of the probability of failure, to first order.
        Share: float
    }

/// Values of z, with weights under which sums estimate expectations over the standard normal law.
[<NoEquality; NoComparison>]
type Sample = { Z: Columns; Weights: float[] }

/// An estimate from independent replicates, and its standard error.
[<Struct>]
type SampleEstimate = { Value: float; Error: float }

module SampleEstimate =
    [<Literal>]
    let Replicates = 16

    /// Student's quantile for that error.
    let student (probability: float) : float =
        StudentT.InvCDF(0.0, 1.0, float (Replicates - 1), probability)

    let ofReplicates (estimates: float[]) : SampleEstimate =
        let mean = Array.average estimates
        let squares = estimates |> Array.sumBy (fun value -> (value - mean) * (value - mean))
        { Value = mean; Error = sqrt (squares / float (Replicates * (Replicates - 1))) }

module Sample =
    /// The share of the draws that go all round the origin, so that a region which no design point stands for is still seen.
    [<Literal>]
    let private Defensive = 0.25

    let point (sample: Sample) (index: int) : float[] =
        sample.Z |> Array.map (fun column -> column[index])

    /// The items without those that are like an earlier one.
    let thinned (areAlike: 'Item -> 'Item -> bool) (items: 'Item[]) : 'Item[] =
        items
        |> Array.fold (fun kept item -> if Array.exists (areAlike item) kept then kept else Array.append kept [| item |]) [||]

    let origin (dimension: int) : Sample =
        { Z = Array.init dimension (fun _ -> [| 0.0 |]); Weights = [| 1.0 |] }

    /// Quasi-random normals in opposite pairs, which integrate every odd term exactly.
    let plain (random: RandomStream) (dimension: int) (count: int) : Sample =
        let half = Array.init (count / 2) ((Sobol(dimension, random)).Point >> Array.map Normal.quantile)

        { Z = Array.append half (Array.map (Array.map (~-)) half) |> Array.transpose
          Weights = Array.create count (1.0 / float count) }

    /// The standard deviation at which typical draws reach that far.
    let spread (dimension: int) (beta: float) : float =
        sqrt (1.0 + beta * beta / float (max 1 dimension))

    /// Importance sampling from a mixture q of unit normals at the design points and a wide one at the origin, with weights
    /// φ(z)/q(z). A larger sample extends a smaller one. One quasi-random coordinate picks the part and the place along its
    /// design point, across the limit. Those places are then evenly spread, which cuts the error severalfold.
    let around (random: RandomStream) (dimension: int) (beta: float) (points: DesignPoint[]) (count: int) : Sample =
        let sequence, wide = Sobol(dimension, random), spread dimension beta
        // Roots of the shares, so that a small design point is known well by the time that it grows.
        let roots = points |> Array.map (fun point -> sqrt point.Share)
        let parts = roots |> Array.map (fun root -> (1.0 - Defensive) * root / Array.sum roots)
        let starts, rest = Array.scan (+) 0.0 parts, 1.0 - Array.sum parts
        let halves = points |> Array.map (fun point -> 0.5 * Lanes.inner point.Centre point.Centre)
        let columns, weights = Array.init dimension (fun _ -> Array.zeroCreate count), Array.zeroCreate count
        let uniform, z = Array.zeroCreate dimension, Array.zeroCreate dimension

        // The reflection z − 2·v·(v·z)/‖v‖² with v = c + ‖c‖·e₁·sign c₁ takes the first axis onto the line of a centre c.
        let mirrors =
            points
            |> Array.map (fun point ->
                Array.updateAt
                    0
                    (point.Centre[0] + Math.CopySign(sqrt (Lanes.inner point.Centre point.Centre) + 1e-9, point.Centre[0]))
                    point.Centre)

        for j in 0 .. count - 1 do
            sequence.Fill(j, Span uniform)
            let part = Array.findIndexBack (fun start -> start <= uniform[0]) starts

            uniform[0] <-
                Math.Clamp((uniform[0] - starts[part]) / (if part < parts.Length then parts[part] else rest), 1e-12, 1.0 - 1e-12)

            for i in 0 .. dimension - 1 do
                z[i] <- Normal.quantile uniform[i] * (if part < parts.Length then 1.0 else wide)

            if part < parts.Length then
                Lanes.addScaled
                    (-2.0 * Lanes.inner mirrors[part] z / Lanes.inner mirrors[part] mirrors[part])
                    (Span mirrors[part])
                    (Span z)

                Lanes.addScaled 1.0 (Span points[part].Centre) (Span z)

            for i in 0 .. dimension - 1 do
                columns[i][j] <- z[i]

            let mutable ratio = rest * exp (0.5 * Lanes.inner z z * (1.0 - 1.0 / (wide * wide)) - float dimension * log wide)

            for k in 0 .. points.Length - 1 do
                ratio <- ratio + parts[k] * exp (Lanes.inner points[k].Centre z - halves[k])

            weights[j] <- 1.0 / (ratio * float count)

        { Z = columns; Weights = weights }

    /// The value that is exceeded with probability α, as weights on the samples near it: a triangle over the tail's probability,
    /// that many times α wide on each side. One sample alone would have a kink wherever two cross.
    let quantile (alpha: float) (width: float) (weights: float[]) (values: float[]) : (int * float)[] =
        let order, keys = Array.init values.Length id, Array.map (~-) values
        Array.Sort(keys, order)

        let below (probability: float) =
            let t = Math.Clamp((probability - alpha) / (width * min alpha (1.0 - alpha)), -1.0, 1.0)
            0.5 + t - 0.5 * t * abs t

        let band = ResizeArray()
        let mutable tail = 0.0
        let mutable rank = 0

        while rank < order.Length && below tail < 1.0 do
            let next = if rank = order.Length - 1 then 2.0 else tail + weights[order[rank]]

            if below next > below tail then
                band.Add(order[rank], below next - below tail)

            tail <- next
            rank <- rank + 1

        band.ToArray()
