/// P(C(x) ≤ 0), the chance that a design is feasible, from joint trajectories of the constraints over the samples.
module RobustBO.Core.Feasibility

open System
open System.Numerics
open RobustBO.Numerics

/// A group's first doubtful values are simulated exactly. The others follow these landmarks by regression, with independent
/// residuals that keep their variances exact. Landmarks are added until the residuals hold only this share of the variance.
[<Literal>]
let private Residual = 0.01

[<Literal>]
let private FewestLandmarks = 24

[<Literal>]
let private MostLandmarks = 384

/// Rounding can leave a posterior covariance slightly indefinite.
let rec private factor (covariance: Matrix) (jitter: int -> float) : Matrix =
    let attempt = Matrix.init covariance.Rows covariance.Rows (fun i j -> covariance[i, j] + (if i = j then jitter i else 0.0))

    if Triangular.tryCholesky 1 attempt then attempt
    elif jitter 0 < infinity then factor covariance (jitter >> (*) 10.0)
    else invalidOp "A posterior covariance is not finite."

/// Each value's loadings on whitened landmarks, as columns, and the variance that they leave.
/// The samples are quasi-random, so the first of them are well spread.
let rec private regress
    (threads: int)
    (sampled: SampledProcess)
    (joint: Joint, variances: float[])
    (wanted: int)
    : Matrix * float[] =
    let count = min wanted variances.Length

    let landmarks =
        { Outputs = joint.Outputs[.. count - 1]
          At = Matrix.columns 0 count joint.At
          Whitened = Matrix.columns 0 count joint.Whitened }

    let jitter (i: int) =
        1e-8 * variances[i] + 1e-14 * sampled.Process.Prior.Covariance[joint.Outputs[i]][joint.Outputs[i]]

    let loadings, left = SampledProcess.covariance threads sampled landmarks joint, Array.zeroCreate variances.Length
    Triangular.solve (factor (Matrix.columns 0 count loadings) jitter) loadings
    Lanes.columnDots loadings loadings (Span left)
    let mutable share = 0.0

    for i in 0 .. left.Length - 1 do
        left[i] <- max 0.0 (variances[i] - left[i])
        share <- share + left[i] / variances[i] / float left.Length

    if share <= Residual || count >= min MostLandmarks variances.Length then
        loadings, left
    else
        regress
            threads
            sampled
            (joint, variances)
            (if share > 8.0 * Residual then
                 min MostLandmarks (4 * wanted)
             else
                 min MostLandmarks (2 * wanted))

/// Raises each doubtful sample's row of `worst` to the values of one group's trajectories.
let private simulate
    (marginals: Marginals)
    (entries: (int * int)[])
    (sampled: SampledProcess, joint: Joint)
    (noise: Matrix, first: int)
    (worst: Matrix, rowOf: int[])
    : unit =
    let variances = entries |> Array.map (fun (j, p) -> marginals.Variances[p, j])
    let loadings, left = regress marginals.AtDesign.G.Threads sampled (joint, variances) FewestLandmarks
    use scratch = Matrix.borrow entries.Length noise.Columns
    let paths, width = scratch.Matrix, Vector<float>.Count
    Array.Clear(paths.Data, 0, paths.Start paths.Rows)
    let start = first % (noise.Rows - loadings.Rows + 1)
    Product.add 1.0 Product.Form.Transposed loadings (Matrix.rows start loadings.Rows noise) paths

    for i in 0 .. entries.Length - 1 do
        let j, p = entries[i]
        let mean, sd = Vector<float> marginals.AtDesign.Means[p, j], Vector<float>(sqrt left[i])
        let path, residual, target = paths.Start i, noise.Start((start + loadings.Rows + i) % noise.Rows), worst.Start rowOf[j]

        for k in 0..width .. noise.Columns - 1 do
            let value = Lanes.fused sd (Lanes.load noise.Data (residual + k)) (mean + Lanes.load paths.Data (path + k))
            Lanes.store worst.Data (target + k) (Vector.MaxNative(value, Lanes.load worst.Data (target + k)))

/// How many rows are positive in each column.
let private countPositive (matrix: Matrix) : float[] =
    let width = Vector<float>.Count
    let counts = Array.zeroCreate (matrix.Columns + width)

    for row in 0 .. matrix.Rows - 1 do
        for k in 0..width .. matrix.Columns - 1 do
            let positive = Vector.GreaterThan(Lanes.load matrix.Data (matrix.Start row + k), Vector<float>.Zero)
            Lanes.store counts k (Lanes.load counts k + Vector.ConditionalSelect(positive, Vector<float>.One, Vector<float>.Zero))

    counts[.. matrix.Columns - 1]

/// The share of the trajectories in which at least 1 − α of the samples satisfy every constraint.
let probability (alpha: float) (noise: Matrix) (marginals: Marginals) : float =
    let atDesign, least = marginals.AtDesign, marginals.Least
    let rowOf = Array.zeroCreate least.Length
    let mutable spare = Reliability.allowedFailures alpha least.Length
    let mutable doubtful = 0

    for j in 0 .. least.Length - 1 do
        rowOf[j] <- doubtful

        if least[j] <= -Reliability.Settled then
            spare <- spare - 1
        elif least[j] < Reliability.Settled then
            doubtful <- doubtful + 1

    if spare < 0 then
        0.0
    elif doubtful <= spare then
        1.0
    else
        let entries, allowed = Reliability.doubtful marginals, float spare
        use worst = Matrix.borrow doubtful noise.Columns
        Array.Clear(worst.Matrix.Data, 0, worst.Matrix.Start doubtful)
        let mutable first = 0

        for sampled, (own, joint) in Array.zip atDesign.G.Processes (ConstraintMeans.joints atDesign entries) do
            if own.Length > 0 then
                simulate marginals (own |> Array.map (fun e -> entries[e])) (sampled, joint) (noise, first) (worst.Matrix, rowOf)
                first <- first + min own.Length MostLandmarks

        countPositive worst.Matrix |> Array.averageBy (fun failures -> if failures <= allowed then 1.0 else 0.0)
