/// The most probable shape of a process, and the evidence for it.
module RobustBO.Auto.Likelihood

open System
open RobustBO
open RobustBO.Numerics

/// Sweeps of expectation propagation from nothing, and from the sites of a nearby shape.
[<Literal>]
let private ColdSweeps = 14

[<Literal>]
let private WarmSweeps = 3

/// A normal prior for a logarithm, and its bounds.
type private Prior = { Centre: float; Sd: float; Least: float; Most: float }

/// Lengths grow with the root of the dimension, as distances do, and may grow until an idle input drops out. The trend carries
/// the bulk, so σ may be tiny; and it may be huge, since a polynomial is a Gaussian kernel's limit of long lengths.
let private priors (data: Data) (parameters: int) : Prior[] =
    let d = Process.dimension data

    let prior centre sd least most =
        { Centre = log centre; Sd = sd; Least = log least; Most = log most }

    Array.init parameters (fun i ->
        if i < d then prior (0.5 * sqrt (float d)) 1.2 0.02 1e4
        elif i = d then prior 0.5 2.0 1e-6 1e3
        else prior 0.03 2.5 1e-5 30.0)

let neutral (data: Data) (family: Family) (scatter: bool) : Shape =
    { Family = family
      Theta = priors data (Process.dimension data + (if scatter then 2 else 1)) |> Array.map _.Centre }

/// log L = −½·yᵀ·K⁻¹·y − ½·log det 2πK. Siblings are far from independent, so theirs is averaged with it and not added.
let logLikelihood (gp: Process) : float =
    let n = gp.Weights.Length
    let logDeterminant = -2.0 * Array.sum (Array.init n (fun i -> log gp.Whitener[i, i]))

    let squares =
        gp.Data.Siblings
        |> Array.map (fun values -> let white = Process.whiten gp.Whitener values in Lanes.inner white white)
        |> Array.append [| Lanes.inner gp.Weights gp.Sites.Means |]

    -0.5 * (Array.average squares + logDeterminant + float n * log (2.0 * Math.PI))
    + (if Censoring.isCensored gp.Data then Censoring.correction gp else 0.0)

/// ∂ log L / ∂θ = ½·Σ (w·wᵀ − K⁻¹) ∘ ∂K/∂θ. It holds for censored data too, at the sites' fixed point.
let private gradient (gp: Process) (smooth: Matrix) : float[] =
    let data, n = gp.Data, gp.Weights.Length
    use scratch = Matrix.borrow n n
    let terms = scratch.Matrix
    Product.lowerGram 1 gp.Whitener terms
    let weights = Array.append [| gp.Weights |] (Array.map (Process.solve gp.Whitener) data.Siblings)
    let mutable trace = 0.0
    let mutable total = 0.0

    for i in 0 .. n - 1 do
        let row = terms.Row(i).Slice(0, i + 1)

        for w in weights do
            Lanes.addScaled (-w[i] / float weights.Length) (Span w) row

        trace <- trace + row[i]
        total <- total + 2.0 * Lanes.dot row (smooth.Row i) - row[i] * smooth[i, i]
        Lanes.multiply (smooth.Row i) row

    let byLength =
        Kernels.lengthGradient 1 (Process.kernel data gp.Shape) (Matrix.rows 0 (Process.dimension data) data.Sites) terms

    let byRounding = trace * Process.Jitter * Process.variance data gp.Shape * float (1 + n / 16)

    Array.append byLength [| total + byRounding; trace * Process.scatter data gp.Shape |]
    |> Array.truncate gp.Shape.Theta.Length
    |> Array.map (~-)

/// The log-likelihood, its gradient and the sites; None when the covariance cannot be factored.
let evaluate (data: Data) (shape: Shape) (known: Sites option) : (float * float[] * Sites) option =
    let n = data.Values.Length
    use smooth = Matrix.borrow n n
    use prior = Matrix.borrow n n
    use whitener = Matrix.borrow n n
    Process.fillPrior data shape smooth.Matrix prior.Matrix
    let smoothPart = smooth.Matrix

    known
    |> Option.defaultValue (Censoring.start data)
    |> Censoring.propagate
        (if known.IsSome then WarmSweeps else ColdSweeps)
        (Process.condition data shape prior.Matrix whitener.Matrix)
    |> Option.map (fun gp -> logLikelihood gp, gradient gp smoothPart, gp.Sites)

/// Climbs the posterior density of the shape with that many evaluations. Returns the shape, and the log density there.
let climb (evaluations: int) (data: Data) (start: Shape) : Shape * float =
    let priors = priors data start.Theta.Length
    let sites = ref None

    let loss (theta: float[]) =
        match evaluate data { start with Theta = theta } sites.Value with
        | Some(value, slopes, found) when Double.IsFinite value ->
            sites.Value <- Some found
            let gaps = Array.map2 (fun prior value -> (value - prior.Centre) / prior.Sd) priors theta

            Minimizer.unconstrained
                (0.5 * Lanes.inner gaps gaps - value)
                (slopes |> Array.mapi (fun i s -> gaps[i] / priors[i].Sd - s))
        | _ -> Minimizer.unconstrained infinity (Array.zeroCreate theta.Length)

    let effort: Minimizer.Allowance = { Evaluations = evaluations; Tolerance = 0.02; Radius = 0.7 }
    let result = Minimizer.minimize effort loss (priors |> Array.map _.Least, priors |> Array.map _.Most) (start.Theta, [||])
    { start with Theta = result.Point }, -result.At.Value

/// The process of that shape. Where its covariance does not factor, ever more noise is added.
let posterior (data: Data) (shape: Shape) (sites: Sites option) : Process =
    let n = data.Values.Length
    let smooth, prior, whitener = Matrix.zeros n n, Matrix.zeros n n, Matrix.zeros n n
    Process.fillPrior data shape smooth prior

    let rec attempt (extra: float) =
        sites
        |> Option.defaultValue (Censoring.start data)
        |> Censoring.propagate (if sites.IsSome then 0 else ColdSweeps) (Process.condition data shape prior whitener)
        |> Option.filter (fun gp -> Double.IsFinite(Array.sum gp.Weights))
        |> Option.defaultWith (fun () ->
            if extra > 1e12 then
                invalidOp "No noise makes the covariance positive definite; a value is not finite."

            for i in 0 .. n - 1 do
                prior[i, i] <- prior[i, i] + extra

            attempt (10.0 * extra))

    attempt (10.0 * Process.rounding data shape)

/// The process as if it had also seen its own mean at these points, so that no step asks the same again.
let believing (points: Matrix) (gp: Process) : Process =
    let means, _ = Process.predict gp false points
    let n, none = gp.Weights.Length, Array.zeroCreate means.Length
    let sites = Matrix.init points.Rows (n + means.Length) (fun i j -> if j < n then gp.Data.Sites[i, j] else points[i, j - n])

    let residuals = Array.map2 (-) means (Process.priorMeans gp.Data points)

    Some
        { Means = Array.append gp.Sites.Means residuals
          Noises = Array.append gp.Sites.Noises none }
    |> posterior
        { Sites = sites
          Values = Array.append gp.Data.Values means
          Sides = Array.append gp.Data.Sides none
          Siblings = [||]
          Known = gp.Data.Known }
        gp.Shape
