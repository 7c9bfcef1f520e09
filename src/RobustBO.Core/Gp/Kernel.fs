namespace RobustBO.Core

open System.Numerics
open RobustBO.Numerics

/// A correlation that is a product over coordinates. Points are the columns of matrices.
[<NoComparison>]
type Kernel = { Family: Family; Lengths: float[] }

module Kernel =
    /// The factor that belongs to some of the coordinates.
    let part (first: int) (count: int) (kernel: Kernel) : Kernel =
        { kernel with Lengths = Array.sub kernel.Lengths first count }

    /// r = rate·|Δ|, with which the factors are (1 + r + r²/3)·e^(−r), (1 + r)·e^(−r) and e^(−r²).
    let private rates (kernel: Kernel) : float[] =
        let square =
            match kernel.Family with
            | Matern52 -> 5.0
            | Matern32 -> 3.0
            | Gaussian -> 0.5

        kernel.Lengths |> Array.map (fun length -> sqrt square / length)

    /// −∂ log k / ∂r.
    let inline private withSlope (family: Family) ([<InlineIfLambda>] body: (Vector<float> -> Vector<float>) -> unit) : unit =
        let one, three = Vector<float>.One, Vector<float> 3.0

        match family with
        | Matern52 -> body (fun r -> Lanes.fused r r r / Lanes.fused r (r + three) three)
        | Matern32 -> body (fun r -> r / (one + r))
        | Gaussian -> body (fun r -> r + r)

    let inline private fillRowWith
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
                let r =
                    Vector.Abs(Lanes.load points.Data (points.Start k + column) - Vector<float> point[k]) * Vector<float> rates[k]

                polynomial <- factor polynomial r
                sum <- sum + exponent r

            // Negligible values become zero: denormal numbers would slow every later product.
            let farthest = Vector<float> 700.0
            let value = polynomial * Lanes.exp (-Vector.MinNative(sum, farthest))
            let kept = Vector.GreaterThan(value, Vector<float> 1e-60) &&& Vector.LessThan(sum, farthest)
            Lanes.store target (start + column) (Vector.ConditionalSelect(kept, value, Vector<float>.Zero))
            column <- column + Vector<float>.Count

    let private fillRow (family: Family) (rates: float[]) (point: float[]) (points: Matrix) (target: float[], start: int) : unit =
        let one, third = Vector<float>.One, Vector<float>(1.0 / 3.0)

        match family with
        | Matern52 ->
            fillRowWith (fun p r -> p * Lanes.fused r (Lanes.fused r third one) one) id rates point points (target, start)
        | Matern32 -> fillRowWith (fun p r -> Lanes.fused p r p) id rates point points (target, start)
        | Gaussian -> fillRowWith (fun p _ -> p) (fun r -> r * r) rates point points (target, start)

    let private fill (threads: int) (kernel: Kernel) (a: Matrix) (columnsOf: int -> Matrix) (target: Matrix) : unit =
        let rates = rates kernel
        let threads = Workers.worthwhile threads (float target.Rows * float target.Columns * float (40 + 5 * rates.Length))

        Workers.chunks threads 32 a.Columns (fun first count ->
            for row in first .. first + count - 1 do
                fillRow kernel.Family rates (Matrix.column a row) (columnsOf row) (target.Data, target.Start row))

    /// Writes k(a_i, b_j).
    let fillBetween (threads: int) (kernel: Kernel) (a: Matrix) (b: Matrix) (target: Matrix) : unit =
        fill threads kernel a (fun _ -> b) target

    /// The mean over j of k(a_i, b_j).
    let rowMeans (kernel: Kernel) (a: Matrix) (b: Matrix) : float[] =
        let rates, weights = rates kernel, Array.create b.Columns (1.0 / float b.Columns)
        let row = Array.zeroCreate (b.Columns + Vector<float>.Count)

        Array.init a.Columns (fun i ->
            fillRow kernel.Family rates (Matrix.column a i) b (row, 0)
            Lanes.inner weights row)

    /// Writes the lower triangle of k(a_i, a_j) into a whole matrix.
    let fillLower (threads: int) (kernel: Kernel) (points: Matrix) (target: Matrix) : unit =
        fill threads kernel points (fun row -> Matrix.columns 0 (row + 1) points) target

    /// k(point, points_j).
    let row (kernel: Kernel) (point: float[]) (points: Matrix) : float[] =
        let target = Array.zeroCreate (points.Columns + Vector<float>.Count)
        fillRow kernel.Family (rates kernel) point points (target, 0)
        Array.sub target 0 points.Columns

    /// Σ_j weight_j·term(rate·(point − points_j)) for each coordinate. The weights are zero up to the end of their last vector.
    let inline private sumOver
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

    /// Σ_j weight_j·∂ log k(point, points_j) / ∂point.
    let pointGradient (kernel: Kernel) (point: float[]) (points: Matrix) (weights: float[]) : float[] =
        let rates, sums = rates kernel, Array.zeroCreate point.Length
        let padded = Array.append weights (Array.zeroCreate Vector<float>.Count)

        withSlope kernel.Family (fun slope ->
            sumOver (fun gap -> Vector.CopySign(slope (Vector.Abs gap), -gap)) rates point points (padded, 0) sums)

        Array.map2 (*) sums rates

    let private addLengthTerms
        (family: Family)
        (rates: float[])
        (points: Matrix)
        (weights: Matrix)
        (row: int)
        (sums: float[])
        : unit =
        let point, earlier, start = Matrix.column points row, Matrix.columns 0 row points, weights.Start row
        System.Array.Clear(weights.Data, start + row, (Vector<float>.Count - row % Vector<float>.Count) % Vector<float>.Count)

        withSlope family (fun slope ->
            sumOver (fun gap -> let r = Vector.Abs gap in r * slope r) rates point earlier (weights.Data, start) sums)

    /// Σ_{i>j} weight_ij·∂ log k(points_i, points_j) / ∂ log length. Spoils the weights from the diagonal upwards.
    let lengthGradient (threads: int) (kernel: Kernel) (points: Matrix) (weights: Matrix) : float[] =
        let rates, n, size = rates kernel, points.Columns, 32
        let parts = Array.init ((n + size - 1) / size) (fun _ -> Array.zeroCreate rates.Length)

        Workers.chunks (Workers.worthwhile threads (float n * float n * float (8 * rates.Length))) size n (fun first count ->
            for row in first .. first + count - 1 do
                addLengthTerms kernel.Family rates points weights row parts[first / size])

        parts |> Array.reduce (Array.map2 (+))
