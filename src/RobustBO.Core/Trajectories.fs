/// P(C(x) ≤ 0), the chance that a design is feasible, from joint trajectories of the constraints over the samples.
module RobustBO.Core.Trajectories

open RobustBO.Numerics

/// Up to this many doubtful values of one group are simulated exactly. Beyond it, this many are, and the others follow
/// them by regression with independent residuals: their variances stay exact, and the cost stays linear.
[<Literal>]
let private Landmarks = 384

/// Rounding can leave a posterior covariance slightly indefinite.
let rec private factor (covariance: Matrix) (jitter: int -> float) : Matrix =
    let attempt = Matrix.zeros covariance.Rows covariance.Rows
    Matrix.copyTo attempt covariance

    for i in 0 .. attempt.Rows - 1 do
        attempt[i, i] <- attempt[i, i] + jitter i

    if Triangular.tryCholesky attempt then attempt
    elif jitter 0 < infinity then factor covariance (jitter >> (*) 10.0)
    else invalidOp "A posterior covariance is not finite."

/// Zero-mean paths of a normal vector, one column each, from the rows of noise that start at `first`.
let private simulate (threads: int) (slice: Slice) (joint: Joint, variances: float[]) (noise: Matrix, first: int) : Matrix =
    let size = variances.Length
    let count = min size Landmarks
    let chosen = Array.init count (fun i -> int (int64 i * int64 size / int64 count))
    let draws = Matrix.zeros count noise.Columns

    for i in 0 .. count - 1 do
        noise.Row((first + i) % noise.Rows).CopyTo(draws.Row i)

    let jitter (i: int) =
        let output = joint.Outputs[chosen[i]]
        1e-8 * variances[chosen[i]] + 1e-14 * slice.Process.Prior.Covariance[output][output]

    if count = size then
        Product.multiply Product.Form.Lower (factor (Slice.covariance threads slice joint joint) jitter) draws
    else
        let landmarks =
            { Outputs = chosen |> Array.map (fun i -> joint.Outputs[i])
              At = Matrix.pickColumns joint.At chosen
              Whitened = Matrix.pickColumns joint.Whitened chosen }

        let loadings = Slice.covariance threads slice landmarks joint
        Triangular.solve (factor (Matrix.pickColumns loadings chosen) jitter) loadings
        let paths = Product.multiply Product.Form.Transposed loadings draws
        let explained = Array.zeroCreate size
        Lanes.columnDots loadings loadings (System.Span explained)

        for i in 0 .. size - 1 do
            Lanes.addScaled (sqrt (max 0.0 (variances[i] - explained[i]))) (noise.Row((first + count + i) % noise.Rows)) (paths.Row i)

        paths

/// The share of the trajectories in which at least 1 − α of the samples satisfy every constraint.
let chanceFeasible (alpha: float) (noise: Matrix) (marginals: Marginals) : float =
    let section, samples = marginals.Section, marginals.Variances.Columns
    let lost = marginals.Least |> Array.sumBy (fun margin -> if margin <= -Reliability.Settled then 1 else 0)
    let spare = Reliability.allowedFailures alpha samples - lost
    let entries = Reliability.doubtful marginals
    let points = entries |> Array.map fst |> Array.distinct

    if spare < 0 then
        0.0
    elif points.Length <= spare then
        1.0
    else
        let failed = Array.init points.Length (fun _ -> Array.zeroCreate<bool> noise.Columns)
        let failures = Array.zeroCreate<int> noise.Columns
        let mutable first = 0

        for slice, (own, joint) in Array.zip section.Field.Slices (Section.joints section entries) do
            let variances = own |> Array.map (fun e -> marginals.Variances[snd entries[e], fst entries[e]])
            let paths = simulate section.Field.Threads slice (joint, variances) (noise, first)
            first <- first + min own.Length Landmarks

            for i in 0 .. own.Length - 1 do
                let j, p = entries[own[i]]
                let flags, limit = failed[System.Array.BinarySearch(points, j)], -section.Means[p, j]
                let path = paths.Row i

                for k in 0 .. path.Length - 1 do
                    if path[k] > limit && not flags[k] then
                        flags[k] <- true
                        failures[k] <- failures[k] + 1

        failures |> Array.averageBy (fun count -> if count <= spare then 1.0 else 0.0)
