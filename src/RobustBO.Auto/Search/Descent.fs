namespace RobustBO.Auto

open RobustBO
open RobustBO.Numerics

/// The problem near one design, on samples that suit it there: min Z(x) with q(x) + offset ≤ 0 for each limit.
[<NoEquality; NoComparison>]
type Local =
    {
        Tails: FailureRegion[]
        Objective: QuantileEstimator
        Limits: QuantileEstimator[]
        Offsets: float[]
        Guards: QuantileEstimator[]
        /// The objective's slope, by which the solver sees it divided.
        Steepness: float
        /// Whether the objective has a value for enough of z.
        IsDefined: float[] -> bool
    }

/// The lowest and the highest value of each coordinate.
type Box = float[] * float[]

module Descent =
    /// The draws for each limit in a step's searches. They place a design to about a twentieth of a standard deviation of z.
    [<Literal>]
    let Draws = 128

    /// A violation that small, in standard deviations of z, is the solver's own.
    [<Literal>]
    let Tolerance = 0.02

    /// Designs nearer than this share of the box are neighbours: one sample serves both, and a call at one visits the other.
    [<Literal>]
    let Near = 0.04

    /// Where a gradient takes more operations than this for each sample, a search has half the draws and half the evaluations.
    /// It goes on from the same place in the next step.
    [<Literal>]
    let private Large = 2e6

    /// Exchanges of discrete values in one search.
    [<Literal>]
    let private MostExchanges = 10

    let whole (problem: Problem) : Box =
        Array.zeroCreate problem.Levels.Length, Array.create problem.Levels.Length 1.0

    /// The box that reaches that far from a design in each coordinate.
    let about (radius: float) (x: float[]) : Box =
        x |> Array.map (fun value -> max 0.0 (value - radius), min 1.0 (value + radius)) |> Array.unzip

    let clamp (lower: float[], upper: float[]) : float[] -> float[] =
        Array.map3 (fun low high value -> max low (min high value)) lower upper

    let contains (box: Box) (x: float[]) : bool = clamp box x = x

    /// The box in which the discrete coordinates stay as they are.
    let keepingLevels (problem: Problem) (x: float[]) (lower: float[], upper: float[]) : Box =
        let held = Array.mapi (fun i bound -> if problem.Levels[i].Length = 0 then bound else x[i])
        held lower, held upper

    let regions (models: Models) (caution: float) (x: float[]) : FailureRegion[] =
        LimitState.sought models |> Array.map (FailureRegion.near models caution x)

    /// A design fails wherever its objective has no value, and that gives a search no slope. So a known objective that lacks one
    /// anywhere must have one all over the sphere of radius β.
    let private isDefined (models: Models) : float[] -> bool =
        if models.Plan.IsPartial then
            let sample, radius =
                Sample.plain (Settings.random models.Settings "defined" 0) models.Dimension Draws,
                Problem.beta (Problem.rarest models.Problem) + Tolerance

            let zs = Array.init Draws (Sample.point sample >> fun z -> z |> Array.map ((*) (radius / sqrt (Lanes.inner z z))))

            fun x ->
                Formula.evaluate models.Problem.Objective (Points.at models.Problem x zs).Variables Draws
                |> Array.forall System.Double.IsFinite
        else
            fun _ -> true

    /// The errors of a mean partly cancel, so a cautious objective takes less caution than the limits.
    let localOn (tails: FailureRegion[]) (models: Models) (caution: float) (draws: int) (x: float[]) : Local =
        let objective = QuantileEstimator.ofObjective models (caution * (if caution < 0.0 then 1.0 else 0.15)) (0, draws) x

        let limits, guards = tails |> Array.map (QuantileEstimator.guarded models caution draws x) |> Array.unzip

        { Tails = tails
          Objective = objective
          Limits = limits
          Guards = Array.concat guards
          Offsets = Array.zeroCreate tails.Length
          IsDefined = isDefined models
          Steepness = QuantileEstimator.steepness objective x }

    let local (models: Models) (caution: float) (draws: int) (x: float[]) : Local =
        localOn (regions models caution x) models caution draws x

    /// The value and the prices come back in the objective's units. The start's rows stay.
    let solve (effort: Minimizer.Allowance) (local: Local) (lower: float[], upper: float[]) (start: float[]) : Sqp.Result =
        let held = Problem.keepingRows local.Objective.Problem start

        let evaluate (x: float[]) =
            let value, gradient = QuantileEstimator.at local.Objective x

            [| (if local.IsDefined x then value / local.Steepness else infinity),
               lazy (gradient.Value |> Array.map (fun slope -> slope / local.Steepness))
               for limit, offset in Array.zip local.Limits local.Offsets do
                   let excess, normal = QuantileEstimator.at limit x
                   excess + offset, normal
               for guard in local.Guards do
                   QuantileEstimator.at guard x |]

        let result = Sqp.minimize effort evaluate (held lower, held upper) start

        { result with
            Value = result.Value * local.Steepness
            Prices = Array.map ((*) local.Steepness) result.Prices }

    let isFeasible (result: Sqp.Result) : bool = result.Violation <= Tolerance

    /// Feasible designs by their objective, then the others by their violation.
    let merit (result: Sqp.Result) : int * float =
        if isFeasible result then 0, result.Value else 1, result.Violation

    let private isLarge (models: Models) : bool =
        Models.work models * float models.Problem.Levels.Length > Large

    let private effort (models: Models) (radius: float) : Minimizer.Allowance =
        { Evaluations = models.Settings.LocalEvaluations / (if isLarge models then 2 else 1)
          Tolerance = 5e-5
          Radius = radius }

    /// The effort of a last, short move.
    let finely (models: Models) : Minimizer.Allowance =
        { Evaluations = models.Settings.LocalEvaluations / 2; Tolerance = 1e-6; Radius = Near }

    /// A local optimum in the box, found in rounds that each take their samples from the regions where the last one ended.
    let runOn (regionsAt: float[] -> FailureRegion[]) (models: Models) (caution: float) (box: Box) (start: float[]) : Sqp.Result =
        let rec round (left: int) (radius: float) (x: float[]) =
            let near = localOn (regionsAt x) models caution (if isLarge models then Draws / 2 else Draws) x
            let result = solve (effort models radius) near box x

            if left = 0 || Point.distance x result.Point < Near * (if isFeasible result then 1.0 else 0.1) then
                result
            else
                round (left - 1) Near result.Point

        round (if isLarge models then 1 else 2) 0.1 (clamp box start)

    let run (models: Models) (caution: float) : Box -> float[] -> Sqp.Result =
        runOn (regions models caution) models caution

    /// Rates many designs on a few of the samples of one.
    let private rater (local: Local) (x: float[]) : float[][] -> Exchange.Rated[] =
        let objective = QuantileEstimator.sketch id local.Objective x
        let limits = Array.append local.Limits local.Guards |> Array.map (fun limit -> QuantileEstimator.sketch sinh limit x)
        let offsets = Array.append local.Offsets (Array.zeroCreate local.Guards.Length)

        fun designs ->
            let excesses = limits |> Array.map (fun limit -> limit designs)

            objective designs
            |> Array.mapi (fun k value ->
                { X = designs[k]
                  Objective = value
                  Excesses = Array.map2 (fun (excess: float[]) offset -> excess[k] + offset) excesses offsets })

    /// From the allowed design nearest to a relaxed optimum, exchanges discrete values for as long as that gains. `settle` finds
    /// the best design with its start's discrete values, and a violation within `slack` counts as none.
    let private exchange
        (slack: float)
        (localAt: float[] -> Local)
        (settle: float[] -> Sqp.Result)
        (box: Box)
        (x: float[])
        : Sqp.Result =
        let rank (result: Sqp.Result) =
            if result.Violation <= slack then 0, result.Value else 1, result.Violation

        let rec improve (left: int) (best: Sqp.Result) =
            let local, prices = localAt best.Point, best.Prices |> Array.map (fun price -> if isFeasible best then price else 0.0)

            let isSlight (other: Sqp.Result) =
                best.Violation <= slack && best.Value - other.Value < 1e-4 * local.Steepness

            Exchange.proposals local.Objective.Problem (rater local best.Point) prices box best.Point
            |> Seq.map settle
            |> Seq.tryFind (fun other -> rank other < rank best)
            |> Option.map (fun other -> if left = 1 || isSlight other then other else improve (left - 1) other)
            |> Option.defaultValue best

        improve MostExchanges (settle x)

    /// The best allowed design near an optimum of the relaxed problem, on the same samples.
    let allowedOn (problem: Problem) (local: Local) (box: Box) (relaxed: Sqp.Result) : Sqp.Result =
        let settle (x: float[]) =
            solve { Evaluations = 10; Tolerance = 1e-6; Radius = 0.1 } local (keepingLevels problem x box) x

        if Problem.isDiscrete problem then
            exchange (Tolerance / 20.0) (fun _ -> local) settle box (Problem.snap problem relaxed.Point)
        else
            relaxed

    /// The same with each design on samples of its own.
    let allowed (models: Models) (caution: float) (box: Box) (relaxed: Sqp.Result) : Sqp.Result =
        let settle (x: float[]) =
            run models caution (keepingLevels models.Problem x box) x

        if Problem.isDiscrete models.Problem then
            exchange Tolerance (local models caution Draws) settle box (Problem.snap models.Problem relaxed.Point)
        else
            relaxed
