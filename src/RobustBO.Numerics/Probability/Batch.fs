/// Vector loops over many trajectories or many probabilities at once. Arrays must be padded to whole vectors.
module RobustBO.Numerics.Batch

open System.Numerics

/// target = max(target, mean + path + sd·noise), on one row of each matrix.
let raiseTo (mean: float, sd: float) (paths: Matrix, i: int) (noise: Matrix, j: int) (target: Matrix, k: int) : unit =
    let mean, sd, path, draw, at = Vector<float> mean, Vector<float> sd, paths.Start i, noise.Start j, target.Start k

    for c in 0 .. Vector<float>.Count .. noise.Columns - 1 do
        let value = Lanes.fused sd (Lanes.load noise.Data (draw + c)) (mean + Lanes.load paths.Data (path + c))
        Lanes.store target.Data (at + c) (Vector.MaxNative(value, Lanes.load target.Data (at + c)))

/// How many rows are positive in each column.
let countPositive (matrix: Matrix) : float[] =
    let width = Vector<float>.Count
    let counts = Array.zeroCreate (matrix.Columns + width)

    for row in 0 .. matrix.Rows - 1 do
        for k in 0..width .. matrix.Columns - 1 do
            let positive = Vector.GreaterThan(Lanes.load matrix.Data (matrix.Start row + k), Vector<float>.Zero)
            Lanes.store counts k (Lanes.load counts k + Vector.ConditionalSelect(positive, Vector<float>.One, Vector<float>.Zero))

    counts[.. matrix.Columns - 1]

/// p *= max(0, 1 + elasticity·(Φ(margin/√(1 − share))/Φ(margin) − 1)), for each share and its p.
let moveProbabilities (margin: float) (elasticity: float) (shares: float[]) (p: float[]) : unit =
    let margin = Vector<float> margin
    let slope, intercept = Vector<float> elasticity / Normal.roughCdf margin, Vector<float>(1.0 - elasticity)

    for c in 0 .. Vector<float>.Count .. p.Length - 1 do
        let holds = Normal.roughCdf (margin / Vector.SquareRoot(Vector<float>.One - Lanes.load shares c))
        Lanes.store p c (Lanes.load p c * Vector.MaxNative(Vector<float>.Zero, Lanes.fused slope holds intercept))

/// sums += max(0, p·(1 − p)).
let addBernoulliVariances (p: float[]) (sums: float[]) : unit =
    for c in 0 .. Vector<float>.Count .. p.Length - 1 do
        let p = Lanes.load p c
        Lanes.store sums c (Lanes.load sums c + Vector.MaxNative(Vector<float>.Zero, p * (Vector<float>.One - p)))
