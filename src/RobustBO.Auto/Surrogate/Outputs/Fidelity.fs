/// An output that a cheaper simulator approximates: fine = ρ·coarse + δ on the coarse model's scale, with δ a second process
/// (Kennedy and O'Hagan 2000). The coarse model is fitted first (Le Gratiet and Garnier 2014), and its posterior is the fine
/// one's prior. So the fine output has an ordinary latent, and its calls need not lie on the coarse ones.
module RobustBO.Auto.Fidelity

open System
open RobustBO.Numerics

/// The log odds that an approximation is of use. A model without it chooses its own scales, and so can fit a few values by luck.
[<Literal>]
let private Odds = 4.0

/// The standard deviation of δ, over the output's own spread, has a lognormal prior with this median and this width.
[<Literal>]
let private UsualBias = 0.1

[<Literal>]
let private BiasWidth = 1.5

/// The prior variance of δ's level, which is as wide as a trend's.
[<Literal>]
let private Level = 9.0

/// The prior of ρ·coarse, with δ's level. δ's trend has that variance in each input, and in the coarse value too.
let private foreknowledge (coarse: Process) (rho: float) (trend: float) : Foreknowledge =
    let meansAt = Process.predict coarse false >> fst

    { Trend = trend
      Means = meansAt >> Array.map ((*) rho)
      Variances =
        fun points ->
            Process.predict coarse true points ||> Array.map2 (fun mean v -> rho * rho * v + trend * mean * mean + Level)
      Covariance =
        fun a b ->
            let covariance, left, right = Process.covariance coarse a b, meansAt a, meansAt b

            let rounding =
                if Object.ReferenceEquals(a.Data, b.Data) then
                    Process.rounding coarse.Data coarse.Shape
                else
                    0.0

            Matrix.init a.Columns b.Columns (fun i j ->
                rho * rho * (covariance[i, j] + (if i = j then rounding else 0.0)) + trend * left[i] * right[j] + Level) }

/// The likeliest ρ and δ. Each column has the fine values and the coarse means at the sites, both encoded.
let private estimate (coarse: Process) (sites: Matrix) (columns: (float[] * float[])[]) : Process * float =
    let n, d, (values, means) = sites.Columns, sites.Rows - 1, columns[0]

    let centred (column: float[]) =
        let mean = Array.average column in column |> Array.map (fun value -> value - mean)

    let slope = Lanes.inner (centred values) (centred means) / Lanes.inner (centred means) (centred means)

    let candidate (rho: float) (sd: float) =
        let data =
            { Sites = sites
              Values = values
              Sides = Array.zeroCreate n
              Siblings = columns[1..] |> Array.map (fun (own, means) -> Array.map2 (fun y mean -> y - rho * mean) own means)
              Known = Some(foreknowledge coarse rho (sd * sd)) }

        let shape = Likelihood.neutral data Family.Matern52 false
        let gp = Likelihood.posterior data { shape with Theta = Array.updateAt d (log sd) shape.Theta } None
        // A ρ that was taken from the values pays Schwarz's penalty.
        let penalty = 0.5 * pown (log (sd / UsualBias) / BiasWidth) 2 + (if rho = 1.0 then 0.0 else 1.0 + log (float n))
        gp, rho, Likelihood.logLikelihood gp - penalty

    let start, rho, _ =
        [ for rho in [ 1.0; (if n > 3 && Double.IsFinite slope then slope else 1.0) ] |> List.distinct do
              for power in -6 .. 2 -> candidate rho (UsualBias * exp (float power / 2.0 * log 5.0)) ]
        |> List.maxBy (fun (_, _, score) -> score)

    let climb (shape: Shape) = Fit.refine start.Data shape
    let scattered = { start.Shape with Theta = Array.append start.Shape.Theta [| start.Shape.Theta[d] |] }
    Likelihood.posterior start.Data (fst (List.maxBy snd [ climb start.Shape; climb scattered ])) None, rho

/// The log density of a latent's values, by which models of the same calls compare.
let private density (latent: Latent) : float =
    match latent.Elements with
    | Some elements -> elements.Density * float elements.Members.Length
    | None -> Likelihood.logLikelihood latent.Process + Array.sumBy (Encoding.logSlope latent.Encoding) latent.Series.Values

/// The elements' weights on the coarse features and then on their own.
let private stacked (coarse: Elements) (rho: float) (own: Elements) : Elements =
    let stack (scale: float) (top: Matrix) (bottom: Matrix) =
        let whole = Matrix.zeros (top.Rows + bottom.Rows) top.Columns
        Matrix.copyTo (Matrix.rows top.Rows bottom.Rows whole) bottom

        for i in 0 .. top.Rows - 1 do
            Lanes.scale scale (top.Row i) (whole.Row i)

        whole

    { own with
        Scales = Array.map2 max coarse.Scales own.Scales
        Features = fun points -> stack 1.0 (coarse.Features points) (own.Features points)
        Weights = stack rho coarse.Weights own.Weights }

/// The fine output's latent on a coarse one; None if a fine value lies beyond the coarse model's warp.
let private link (training: TrainingSet) (alone: Latent) (coarse: Latent) : Latent option =
    // Of δ's parameters, a few values move only its size from the prior. So Akaike's factor counts just that one.
    let widening (gp: Process) =
        let n = float gp.Weights.Length in sqrt ((n + 1.0) / max (n - 1.0) (n / 2.0))

    let series =
        { alone.Series with
            Role = coarse.Series.Role
            Elements = coarse.Series.Elements
            Link = { alone.Series.Link with Widening = widening } }

    let sites = series.Calls |> Array.map (fun i -> training.Calls[i].Inputs) |> Region.scale training.Region coarse.Fit.Logs

    // The coarse process stands for one element of a vector, so the fine one must stand for the same.
    let members, chosen =
        match coarse.Elements with
        | None -> [| series, coarse.Encoding, fst (Process.predict coarse.Process false sites) |], [| 0 |]
        | Some elements ->
            let means, own = Elements.means elements (elements.Features sites), Series.ofElement training.Calls

            elements.Members
            |> Array.mapi (fun i element -> own series element, elements.Encodings[i], (means.Row i).ToArray()),
            Fit.sampled elements.Members.Length
            |> Array.append
                [| elements.Members |> Array.findIndex (fun e -> (own coarse.Series e).Values = coarse.Series.Values) |]

    // A constant tells nothing of an output that varies.
    let isAdmitted (own: Series, encoding: Encoding, _) =
        if encoding.Spread > 0.0 then
            Warp.admits own.Values encoding.Warp
        else
            own.Values |> Array.forall ((=) encoding.Centre)

    if Array.forall isAdmitted members && coarse.Encoding.Spread > 0.0 then
        let encoded (own: Series, encoding: Encoding, means: float[]) =
            Array.map (Encoding.encode encoding) own.Values, means

        let gp, rho = chosen |> Array.map (Array.get members >> encoded) |> estimate coarse.Process sites
        let series, _, _ = members[chosen[0]]

        Some
            { alone with
                Series = series
                // No choice of this fit is the fine output's own, so none may stand at the next step.
                Fit =
                    { alone.Fit with
                        Role = series.Role
                        Logs = coarse.Fit.Logs
                        Warp = coarse.Fit.Warp
                        Shape = gp.Shape
                        ChosenAt = 0 }
                Encoding = coarse.Encoding
                Process = gp
                Model = { Smooth.model coarse.Encoding with Warnings = alone.Model.Warnings }
                Part = coarse.Part
                Coarser = Some(coarse, rho)
                Elements =
                    coarse.Elements
                    |> Option.map (fun elements ->
                        members
                        |> Array.map (fun (_, encoding, means) -> encoding, Array.map ((*) rho) means)
                        |> Elements.condition { training with Series = series } alone.Elements.Value.First gp
                        |> stacked elements rho) }
    else
        None

/// Of an output's own latents and those on each cheaper simulator's, the likeliest. So an approximation that tells nothing is
/// left aside. An output with a plateau or a jump keeps its own.
let choose (training: TrainingSet) (alone: Latent[]) (coarser: Latent[][]) : Latent[] =
    let places (latents: Latent[]) =
        latents |> Array.collect _.Series.Elements |> Array.map _.Place |> Array.sort

    let isSmooth = alone[0].Model.IsContinuous && not (Censoring.isCensored alone[0].Process.Data)

    let score (latents: Latent[]) =
        let total = Array.sumBy density latents / float (max 1 (places latents).Length)

        if Double.IsNaN total then
            -infinity
        else
            total + (if latents[0].Coarser.IsSome then Odds else 0.0)

    [| alone
       for coarse in coarser |> Array.filter (fun coarse -> isSmooth && places coarse = places alone) do
           match Array.choose (link training alone[0]) coarse with
           | linked when linked.Length = coarse.Length -> linked
           | _ -> () |]
    |> Array.maxBy score

/// A latent on another version of its coarser one, which must have the same mean.
let rebased (latent: Latent) (coarse: Latent, rho: float) : Latent =
    let gp = latent.Process
    let known = gp.Data.Known |> Option.map (fun known -> foreknowledge coarse.Process rho known.Trend)

    { latent with
        Process = Likelihood.posterior { gp.Data with Known = known } gp.Shape (Some gp.Sites)
        Coarser = Some(coarse, rho) }

/// The latent of that simulator which a latent is, or rests on.
let rec source (simulator: int) (latent: Latent) : Latent option =
    if latent.Series.Simulator = simulator then
        Some latent
    else
        latent.Coarser |> Option.bind (fst >> source simulator)

/// The posterior covariance of a latent at some points with its source at others. With C the coarser latent's, and F the
/// latent's own sites, it is ρ·(C(a, b) − k(a, F)·K⁻¹·C(F, b)).
let rec covariance (simulator: int) (latent: Latent) (a: Matrix) (b: Matrix) : Matrix =
    match latent.Coarser with
    | Some(coarse, rho) when latent.Series.Simulator <> simulator ->
        let gp, result = latent.Process, covariance simulator coarse a b
        let k = Matrix.zeros gp.Weights.Length a.Columns
        Process.fillBetween gp gp.Data.Sites a k
        let whitened = Product.multiply Product.Form.Lower gp.Whitener
        let atSites = whitened (covariance simulator coarse gp.Data.Sites b)
        Product.add -(Process.variance gp.Data gp.Shape) Product.Form.Transposed (whitened k) atSites result
        Matrix.init a.Columns b.Columns (fun i j -> rho * result[i, j])
    | _ -> Process.covariance latent.Process a b
