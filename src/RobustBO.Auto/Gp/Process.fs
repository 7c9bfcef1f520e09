namespace RobustBO.Auto

open System
open RobustBO
open RobustBO.Numerics

/// What is known of a function before its own values, in place of a zero mean and a wide trend.
[<NoEquality; NoComparison>]
type Foreknowledge =
    {
        /// c².
        Trend: float
        Means: Matrix -> float[]
        /// What is added to the process's own variances at some points, and to its covariance between two sets of them.
        Variances: Matrix -> float[]
        Covariance: Matrix -> Matrix -> Matrix
    }

/// Observations of a latent function. Where Sides is +1 or −1 the value is censored: the truth lies on that side of it.
[<NoEquality; NoComparison>]
type Data =
    {
        /// The points as columns, above a last row of ones.
        Sites: Matrix
        Values: float[]
        Sides: float[]
        /// The values of other functions with the same covariance, less their prior means. They share in the likelihood.
        Siblings: float[][]
        Known: Foreknowledge option
    }

/// cov(a, b) = σ²·k(a, b) + c²·(1 + a·b) + η²·[a = b]: a smooth part, a linear trend and scatter.
[<NoComparison>]
type Shape =
    {
        Family: Family
        /// The logarithms of the lengths, of σ and, where there is scatter, of η.
        Theta: float[]
    }

/// Normal observations that stand for the data, less the prior mean: an exact value as it is, and a censored one
/// with a noise of its own.
[<NoEquality; NoComparison>]
type Sites = { Means: float[]; Noises: float[] }

/// A Gaussian process, conditioned on its data.
[<NoEquality; NoComparison>]
type Process =
    {
        Data: Data
        Shape: Shape
        Sites: Sites
        /// W = L⁻¹, where L·Lᵀ is the observations' covariance K.
        Whitener: Matrix
        /// K⁻¹·means.
        Weights: float[]
    }

module Process =
    /// c², for values of unit spread on a box of unit width: wide enough for any slope that the data can show.
    [<Literal>]
    let private TrendVariance = 9.0

    /// The share of the prior variance that is added to the diagonal, so that it factors in double precision.
    [<Literal>]
    let Jitter = 1e-12

    let dimension (data: Data) : int = data.Sites.Rows - 1

    let private trend (data: Data) : float =
        data.Known |> Option.fold (fun _ known -> known.Trend) TrendVariance

    let priorMeans (data: Data) (points: Matrix) : float[] =
        data.Known |> Option.fold (fun _ known -> known.Means points) (Array.zeroCreate points.Columns)

    let private addKnown (data: Data) (scale: float) (a: Matrix) (b: Matrix) (target: Matrix) : unit =
        for known in Option.toList data.Known do
            let covariance = known.Covariance a b

            for i in 0 .. target.Rows - 1 do
                Lanes.addScaled scale (covariance.Row i) (target.Row i)

    let kernel (data: Data) (shape: Shape) : StationaryKernel =
        { Family = shape.Family; Lengths = Array.map exp shape.Theta[.. dimension data - 1] }

    /// σ².
    let variance (data: Data) (shape: Shape) : float = exp (2.0 * shape.Theta[dimension data])

    /// η².
    let scatter (data: Data) (shape: Shape) : float =
        if shape.Theta.Length > dimension data + 1 then
            exp (2.0 * Array.last shape.Theta)
        else
            0.0

    /// The least variance that can be told from rounding.
    let rounding (data: Data) (shape: Shape) : float =
        Jitter * (variance data shape + TrendVariance) * float (1 + data.Values.Length / 16)

    /// Writes the lower triangles of σ²·k and of the whole prior covariance among the sites.
    let fillPrior (data: Data) (shape: Shape) (smooth: Matrix) (prior: Matrix) : unit =
        let variance, diagonal = variance data shape, scatter data shape + rounding data shape
        Kernels.fillLower 1 (kernel data shape) (Matrix.rows 0 (dimension data) data.Sites) smooth
        Matrix.clear prior
        Product.add (trend data) Product.Form.Transposed data.Sites data.Sites prior
        addKnown data 1.0 data.Sites data.Sites prior

        for i in 0 .. prior.Rows - 1 do
            let row = smooth.Row(i).Slice(0, i + 1)
            Lanes.scale variance row row
            Lanes.addScaled 1.0 row (prior.Row(i).Slice(0, i + 1))
            prior[i, i] <- prior[i, i] + diagonal

    /// W·vector.
    let whiten (whitener: Matrix) (vector: float[]) : float[] =
        Array.init vector.Length (fun row -> Lanes.dot (Span(vector, 0, row + 1)) (whitener.Row row))

    /// K⁻¹·values = Wᵀ·W·values.
    let solve (whitener: Matrix) (values: float[]) : float[] =
        let weights = Array.zeroCreate values.Length
        Lanes.addRows (Span(whiten whitener values)) whitener (Span weights)
        weights

    /// Conditions on the sites, writing W into that matrix. None when K is not positive definite.
    let condition (data: Data) (shape: Shape) (prior: Matrix) (whitener: Matrix) (sites: Sites) : Process option =
        let n = prior.Rows
        use scratch = Matrix.borrow n n
        let factor = scratch.Matrix
        Matrix.copyTo factor prior

        for i in 0 .. n - 1 do
            factor[i, i] <- factor[i, i] + sites.Noises[i]

        if Triangular.tryCholesky 1 factor then
            Triangular.invert 1 factor whitener
            let weights = solve whitener sites.Means
            Some { Data = data; Shape = shape; Sites = sites; Whitener = whitener; Weights = weights }
        else
            None

    /// The diagonal of K⁻¹. Left out, observation i has the mean (its own − weight_i/precision_i) and the variance 1/precision_i.
    let precisions (gp: Process) : float[] =
        let result = Array.zeroCreate gp.Weights.Length
        Lanes.columnDots gp.Whitener gp.Whitener (Span result)
        result

    /// Writes cov(a_i, b_j)/σ², without the scatter.
    let fillBetween (gp: Process) (a: Matrix) (b: Matrix) (target: Matrix) : unit =
        let d = dimension gp.Data
        Kernels.fillBetween 1 (kernel gp.Data gp.Shape) (Matrix.rows 0 d a) (Matrix.rows 0 d b) target
        Product.add (trend gp.Data / variance gp.Data gp.Shape) Product.Form.Transposed a b target
        addKnown gp.Data (1.0 / variance gp.Data gp.Shape) a b target

    /// The posterior variances k(v, v) − ‖W·k‖² at some points, given their covariances k with the sites, over σ².
    let variances (gp: Process) (points: Matrix) (k: Matrix) : float[] =
        let count, variance, least = points.Columns, variance gp.Data gp.Shape, rounding gp.Data gp.Shape
        use whitened = Matrix.borrowZeros k.Rows count
        Product.add variance Product.Form.Lower gp.Whitener k whitened.Matrix
        let variances, trends = Array.zeroCreate count, Array.zeroCreate count
        Lanes.columnDots whitened.Matrix whitened.Matrix (Span variances)
        Lanes.columnDots points points (Span trends)
        Lanes.scale (trend gp.Data) (Span trends) (Span trends)
        gp.Data.Known |> Option.iter (fun known -> Lanes.addScaled 1.0 (Span(known.Variances points)) (Span trends))

        for j in 0 .. count - 1 do
            variances[j] <- max least (variance + trends[j] - variances[j])

        variances

    /// The posterior means k·K⁻¹·y at some points, and their variances if those are wanted.
    let predict (gp: Process) (withVariances: bool) (points: Matrix) : float[] * float[] =
        let means = Array.zeroCreate points.Columns
        use k = Matrix.borrow gp.Weights.Length points.Columns
        fillBetween gp gp.Data.Sites points k.Matrix
        Lanes.addRows (Span gp.Weights) k.Matrix (Span means)
        Lanes.scale (variance gp.Data gp.Shape) (Span means) (Span means)
        gp.Data.Known |> Option.iter (fun known -> Lanes.addScaled 1.0 (Span(known.Means points)) (Span means))
        means, (if withVariances then variances gp points k.Matrix else Array.zeroCreate means.Length)

    /// The posterior covariance between two sets of points.
    let covariance (gp: Process) (a: Matrix) (b: Matrix) : Matrix =
        let variance = variance gp.Data gp.Shape

        let whitened (points: Matrix) =
            use k = Matrix.borrow gp.Weights.Length points.Columns
            fillBetween gp gp.Data.Sites points k.Matrix
            Product.multiply Product.Form.Lower gp.Whitener k.Matrix

        let result = Matrix.zeros a.Columns b.Columns
        fillBetween gp a b result
        Product.add -variance Product.Form.Transposed (whitened a) (whitened b) result
        Matrix.init a.Columns b.Columns (fun i j -> variance * result[i, j])
