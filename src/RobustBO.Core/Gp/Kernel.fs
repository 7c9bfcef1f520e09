namespace RobustBO.Core

open RobustBO.Numerics

/// A correlation that is a product over coordinates. Points are the columns of matrices.
[<NoComparison>]
type Kernel = { Family: Family; Lengths: float[] }

module Kernel =
    /// The factor that belongs to some of the coordinates.
    let part (first: int) (count: int) (kernel: Kernel) : Kernel =
        { kernel with Lengths = Array.sub kernel.Lengths first count }

    /// Matérn 5/2 is (1 + r + r²/3)·e^(−r), Matérn 3/2 is (1 + r)·e^(−r), and the Gaussian is e^(−r²).
    let private factor (kernel: Kernel) : ProductKernel.Factor =
        match kernel.Family with
        | Matern52 -> ProductKernel.Factor.Matern52
        | Matern32 -> ProductKernel.Factor.Matern32
        | Gaussian -> ProductKernel.Factor.Gaussian

    /// Each coordinate's factor is a function of r = rate·|Δ|.
    let private rates (kernel: Kernel) : float[] =
        let square =
            match kernel.Family with
            | Matern52 -> 5.0
            | Matern32 -> 3.0
            | Gaussian -> 0.5

        kernel.Lengths |> Array.map (fun length -> sqrt square / length)

    /// Writes k(a_i, b_j).
    let fillBetween (threads: int) (kernel: Kernel) (a: Matrix) (b: Matrix) (target: Matrix) : unit =
        ProductKernel.fill threads (factor kernel) (rates kernel) a (fun _ -> b) target

    /// The mean over j of k(a_i, b_j).
    let rowMeans (kernel: Kernel) (a: Matrix) (b: Matrix) : float[] =
        ProductKernel.rowSums (factor kernel) (rates kernel) a b (Array.create b.Columns (1.0 / float b.Columns))

    /// Writes the lower triangle of k(a_i, a_j) into a whole matrix.
    let fillLower (threads: int) (kernel: Kernel) (points: Matrix) (target: Matrix) : unit =
        ProductKernel.fill threads (factor kernel) (rates kernel) points (fun row -> Matrix.columns 0 (row + 1) points) target

    /// k(point, points_j).
    let row (kernel: Kernel) (point: float[]) (points: Matrix) : float[] =
        ProductKernel.row (factor kernel) (rates kernel) point points

    /// Σ_j weight_j·∂ log k(point, points_j) / ∂point, where ∂r/∂point = rate·sign(Δ).
    let pointGradient (kernel: Kernel) (point: float[]) (points: Matrix) (weights: float[]) : float[] =
        let rates = rates kernel
        Array.map2 (*) (ProductKernel.signedSlopes (factor kernel) rates point points weights) rates

    /// Σ_{i>j} weight_ij·∂ log k(points_i, points_j) / ∂ log length, where ∂r/∂ log length = −r.
    /// Spoils the weights from the diagonal upwards.
    let lengthGradient (threads: int) (kernel: Kernel) (points: Matrix) (weights: Matrix) : float[] =
        ProductKernel.logSlopes threads (factor kernel) (rates kernel) points weights
