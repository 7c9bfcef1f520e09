/// The normal distribution function in any dimension, by Genz's separation of variables on a fixed quasi-random rule.
module RobustBO.Numerics.Multivariate

open System

[<Literal>]
let private Replicates = 8

[<Literal>]
let private MostPoints = 8192

/// Richtmyer's generators, the square roots of the primes, and one fixed shift for each replicate.
let private lattice: Lazy<float[] * float[][]> =
    lazy
        (let isPrime (n: int) =
            Seq.forall (fun k -> n % k <> 0) (seq { 2 .. int (sqrt (float n)) })

         let generators = Seq.initInfinite ((+) 2) |> Seq.filter isPrime |> Seq.take 256 |> Seq.map (float >> sqrt) |> Seq.toArray
         let random = RandomStream(0L, "orthant", 0)
         generators, Array.init Replicates (fun _ -> generators |> Array.map (fun _ -> random.NextUniform())))

/// A Cholesky factor with the most restrictive variable first at each stage, and the limits in that order.
let private prioritise (limits: float[]) (correlation: int -> int -> float) : float[][] * float[] =
    let n = limits.Length
    let order = Array.init n id
    let rows = Array.init n (fun _ -> Array.zeroCreate n)
    let variance, expectedLimit = Array.create n 1.0, Array.copy limits
    let sd (i: int) = sqrt (max variance[i] 1e-14)

    for stage in 0 .. n - 1 do
        let best = Seq.minBy (fun k -> expectedLimit[order[k]] / sd order[k]) (seq { stage .. n - 1 })
        let pivot = order[best]
        order[best] <- order[stage]
        order[stage] <- pivot
        rows[pivot][stage] <- sd pivot
        let t = max -30.0 (expectedLimit[pivot] / sd pivot)
        let truncatedMean = -Normal.density t / Normal.cdf t

        if variance[pivot] > 1e-12 then
            for i in order[stage + 1 ..] do
                let entry = (correlation i pivot - Lanes.inner rows[i] rows[pivot]) / sd pivot
                rows[i][stage] <- entry
                variance[i] <- variance[i] - entry * entry
                expectedLimit[i] <- expectedLimit[i] - entry * truncatedMean

    order |> Array.map (fun i -> rows[i]), order |> Array.map (fun i -> limits[i])

/// P(X ≤ limits) for up to 256 standard normals. Points are added until four standard errors are within the tolerance.
let cdf (tolerance: float) (limits: float[]) (correlation: int -> int -> float) : float =
    let factor, limits = prioritise limits correlation
    let generators, shifts = lattice.Value
    let normals = Array.zeroCreate limits.Length

    let integrand (index: int) (shift: float[]) =
        let mutable product = 1.0
        let mutable i = 0

        while i < limits.Length && product > 1e-100 do
            let row = factor[i]
            let p = Normal.cdf ((limits[i] - Lanes.dot (Span(row, 0, i)) (Span normals)) / row[i])
            product <- product * p

            if i + 1 < limits.Length then
                let position = float index * generators[i] + shift[i]
                let folded = abs (2.0 * (position - floor position) - 1.0)
                normals[i] <- Normal.quantile (Math.Clamp(folded * p, 1e-300, 1.0 - 1e-16))

            i <- i + 1

        product

    let sums = Array.zeroCreate Replicates

    let rec refine (used: int) (points: int) =
        for replicate in 0 .. Replicates - 1 do
            for index in used .. points - 1 do
                sums[replicate] <- sums[replicate] + integrand index shifts[replicate]

        if 4.0 * Moments.standardError sums <= tolerance * float points || points >= MostPoints then
            Array.average sums / float points
        else
            refine points (2 * points)

    refine 0 (max 4 (int (0.04 / tolerance)))
