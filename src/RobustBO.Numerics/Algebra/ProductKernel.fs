/// Vector loops for a kernel that is a product over coordinates, each factor a function of r = rate·|Δ|.
module RobustBO.Numerics.ProductKernel

open System.Numerics

/// Writes Π polynomial(r)·e^(−Σ exponent(r)) between a point and each of the points. `factor` multiplies in one polynomial.
let inline fillRow
    ([<InlineIfLambda>] factor: Vector<float> -> Vector<float> -> Vector<float>)
    ([<InlineIfLambda>] exponent: Vector<float> -> Vector<float>)
    (rates: float[])
    (point: float[])
    (points: Matrix)
    (target: float[], start: int)
    : unit =
    let mutable column = 0

    while column < points.Columns do
        let mutable polynomial = Vector<float>.One
        let mutable sum = Vector<float>.Zero

        for k in 0 .. rates.Length - 1 do
            let r = Vector.Abs(Lanes.load points.Data (points.Start k + column) - Vector<float> point[k]) * Vector<float> rates[k]

            polynomial <- factor polynomial r
            sum <- sum + exponent r

        // Negligible values become zero: denormal numbers would slow every later product.
        let farthest = Vector<float> 700.0
        let value = polynomial * Lanes.exp (-Vector.MinNative(sum, farthest))
        let kept = Vector.GreaterThan(value, Vector<float> 1e-60) &&& Vector.LessThan(sum, farthest)
        Lanes.store target (start + column) (Vector.ConditionalSelect(kept, value, Vector<float>.Zero))
        column <- column + Vector<float>.Count

/// Σ_j weight_j·term(rate·(point − points_j)) for each coordinate. The weights are zero up to the end of their last vector.
let inline sumOver
    ([<InlineIfLambda>] term: Vector<float> -> Vector<float>)
    (rates: float[])
    (point: float[])
    (points: Matrix)
    (weights: float[], start: int)
    (sums: float[])
    : unit =
    for k in 0 .. rates.Length - 1 do
        let centre, rate, coordinates = Vector<float> point[k], Vector<float> rates[k], points.Start k
        let mutable sum = Vector<float>.Zero
        let mutable column = 0

        while column < points.Columns do
            let gap = (centre - Lanes.load points.Data (coordinates + column)) * rate
            sum <- Lanes.fused (term gap) (Lanes.load weights (start + column)) sum
            column <- column + Vector<float>.Count

        sums[k] <- sums[k] + Vector.Sum sum
