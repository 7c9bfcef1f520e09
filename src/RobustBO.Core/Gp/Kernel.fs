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

    /// Each coordinate's factor is a function of r = rate·|Δ|.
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

    /// Matérn 5/2 is (1 + r + r²/3)·e^(−r), Matérn 3/2 is (1 + r)·e^(−r), and the Gaussian is e^(−r²).
    let private fillRow (family: Family) (rates: float[]) (point: float[]) (points: Matrix) (target: float[], start: int) : unit =
        let one, third = Vector<float>.One, Vector<float>(1.0 / 3.0)

        let inline matern52 p r =
            p * Lanes.fused r (Lanes.fused r third one) one

        match family with
        | Matern52 -> ProductKernel.fillRow matern52 id rates point points (target, start)
        | Matern32 -> ProductKernel.fillRow (fun p r -> Lanes.fused p r p) id rates point points (target, start)
        | Gaussian -> ProductKernel.fillRow (fun p _ -> p) (fun r -> r * r) rates point points (target, start)

    let private fill (threads: int) (kernel: Kernel) (a: Matrix) (columnsOf: int -> Matrix) (target: Matrix) : unit =
        let rates = rates kernel

        Workers.rows threads (float target.Rows * float target.Columns * float (40 + 5 * rates.Length)) a.Columns (fun row ->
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

    /// Σ_j weight_j·∂ log k(point, points_j) / ∂point.
    let pointGradient (kernel: Kernel) (point: float[]) (points: Matrix) (weights: float[]) : float[] =
        let rates, sums = rates kernel, Array.zeroCreate point.Length
        let padded = Array.append weights (Array.zeroCreate Vector<float>.Count)

        withSlope kernel.Family (fun slope ->
            let inline term (gap: Vector<float>) =
                Vector.CopySign(slope (Vector.Abs gap), -gap)

            ProductKernel.sumOver term rates point points (padded, 0) sums)

        Array.map2 (*) sums rates

    /// Σ_{i>j} weight_ij·∂ log k(points_i, points_j) / ∂ log length. Spoils the weights from the diagonal upwards.
    let lengthGradient (threads: int) (kernel: Kernel) (points: Matrix) (weights: Matrix) : float[] =
        let rates, n, width = rates kernel, points.Columns, Vector<float>.Count
        let parts = Array.init ((n + Workers.Band - 1) / Workers.Band) (fun _ -> Array.zeroCreate rates.Length)

        Workers.rows threads (float n * float n * float (8 * rates.Length)) n (fun row ->
            let point, earlier, start = Matrix.column points row, Matrix.columns 0 row points, weights.Start row
            let sums = parts[row / Workers.Band]
            System.Array.Clear(weights.Data, start + row, (width - row % width) % width)

            withSlope kernel.Family (fun slope ->
                let inline term (gap: Vector<float>) = let r = Vector.Abs gap in r * slope r
                ProductKernel.sumOver term rates point earlier (weights.Data, start) sums))

        parts |> Array.reduce (Array.map2 (+))
