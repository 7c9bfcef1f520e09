namespace RobustBO.Auto

open System
open RobustBO.Numerics

/// A design, and all that is said of it.
[<NoEquality; NoComparison>]
type Answer =
    {
        X: float[]
        /// Of an optimisation, Fails says that no design holds.
        Ruling: Ruling
        Limits: LimitAnalysis[]
        Objective: Interval
        /// The probability that any of the limits fails.
        Failure: Interval
        /// The constraints that take a real part of their α, the largest part first.
        Binding: int[]
        /// The share by which a better design may exist; NaN where none is sought.
        Gap: float
    }

module Answer =
    /// The share of its α from which a constraint counts as binding.
    [<Literal>]
    let private Binds = 0.02

    /// Z, with the models' error and the sample's in quadrature. A jump has no slope to carry an error, so its place is moved.
    let objective (models: Models) (x: float[]) : Interval =
        let value (caution: float) (replicate: int) =
            QuantileEstimator.value (QuantileEstimator.ofObjective models caution (replicate + 1, 16 * Descent.Draws) x) x

        let estimate = Array.init SampleEstimate.Replicates (value 0.0) |> SampleEstimate.ofReplicates

        let sd =
            if Prediction.latentsOf models Quantity.Objective |> Array.forall (fun l -> models.Latents[l].Model.IsContinuous) then
                QuantileEstimator.loadings models (QuantileEstimator.ofObjective models 0.0 (0, 4 * Descent.Draws) x) x
                |> QuantileEstimator.modelError models
            else
                (value 2.0 0 - value -2.0 0) / 4.0

        let middle = if Prediction.isRandom models Quantity.Objective then estimate.Value else value 0.0 0
        let half = SampleEstimate.student 0.975 * Double.Hypot(sd, (if middle = estimate.Value then estimate.Error else 0.0))
        { Low = middle - half; Middle = middle; High = middle + half }

    let private together (models: Models) (calls: Call[]) (x: float[]) (limits: LimitAnalysis[]) : Interval =
        let union = { Quantities = limits |> Array.collect _.Limit.Quantities |> Array.distinct; Alpha = 1.0 }
        let question = { Judges = false; Precision = Some 0.2; TooClose = 0.0 }

        let all =
            [| yield! limits
               if limits.Length > 1 then
                   Verification.ofLimit question models calls x None union |]
            |> Array.map _.Interval

        // A sample's error must not make the union less likely than one of its parts.
        let most (part: Interval -> float) =
            all |> Array.map part |> Array.fold max 0.0

        { Low = most _.Low; Middle = most _.Middle; High = most _.High }

    let private binding (models: Models) (x: float[]) (limits: LimitAnalysis[]) : int[] =
        [| for limit in limits do
               let sample, _ = limit.Probability.Replicates[0]

               let prediction =
                   Points.over models.Problem sample.Z sample.Weights.Length x
                   |> Prediction.make models limit.Limit.Quantities true

               for p in Verification.constraintsOf limit.Limit do
                   let quantity, caution = Quantity.Constraint p, Settings.caution models.Settings

                   if Prediction.isRandom models quantity then
                       let fails =
                           Prediction.cautious prediction caution quantity |> Array.map (fun g -> if g <= 0.0 then 0.0 else 1.0)

                       p, Lanes.inner sample.Weights fails / max limit.Interval.Middle limit.Limit.Alpha
                   else
                       let region = FailureRegion.near models (caution + 1.0) x { limit.Limit with Quantities = [| quantity |] }
                       let excess = QuantileEstimator.value (QuantileEstimator.ofRegion models (caution + 1.0) 1 region) x
                       p, (if excess > -Descent.Tolerance then 1.0 else 0.0) |]
        |> Array.filter (fun (_, share) -> share >= Binds)
        |> Array.sortByDescending snd
        |> Array.map fst
        |> Array.distinct

    /// What is said of one design, given its verification.
    let describe (run: RunState) (models: Models) (x: float[]) (limits: LimitAnalysis[]) : Answer =
        { X = x
          Ruling = if RunState.isInDoubt run then Ruling.Undecided else Verification.ruling limits
          Limits = limits
          Objective = objective models x
          Failure = together models run.Calls x limits
          Binding = binding models x limits
          Gap = nan }

    /// The best design that its verification passes; failing that, the best that the models can offer.
    let final (run: RunState) (models: Models) : Answer =
        let optima = run.Thorough.Value

        let best = run.Placed.Value

        let candidate =
            if Candidate.holds models best then
                best
            else
                RunState.fallback run models true |> Option.filter (Candidate.holds models) |> Option.defaultValue best

        { describe run models candidate.X candidate.Limits with
            Ruling =
                if RunState.isInDoubt run then Ruling.Undecided
                elif Candidate.holds models candidate then Ruling.Holds
                elif Stopping.rulesOutEverything run models Stopping.Informed then Ruling.Fails
                else Ruling.Undecided
            Gap = if candidate.IsWithin then (Stopping.gapsOf models optima candidate).Whole else nan }

    /// The incumbent, kept inside the error of its small sample, with its objective and the failure probability of each limit.
    /// It makes no claim, and is cheap enough for every step.
    let quick (run: RunState) (models: Models) : float[] * float * float[] =
        let problem, incumbent = models.Problem, run.Optima.Value.Incumbent
        let local = Descent.local models (Settings.caution models.Settings) (4 * Descent.Draws) incumbent.Point
        let inside, box = { local with Offsets = Array.create local.Offsets.Length Descent.Tolerance }, Descent.whole problem

        let result =
            Descent.solve
                { Evaluations = 4; Tolerance = 1e-4; Radius = Descent.Near }
                inside
                (Descent.keepingLevels problem incumbent.Point box)
                incumbent.Point

        let x = if Descent.isFeasible result then result.Point else incumbent.Point

        let failure (limit: LimitState) =
            let region = FailureRegion.near models 0.0 x limit
            let sample = FailureRegion.sample models region 0 (4 * Descent.Draws)
            let values = Points.over problem sample.Z sample.Weights.Length x |> FailureRegion.worst models region 0.0
            min 1.0 (Lanes.inner sample.Weights (values |> Array.map (fun g -> if g > 0.0 then 1.0 else 0.0)))

        x,
        QuantileEstimator.value (QuantileEstimator.ofObjective models 0.0 (1, 8 * Descent.Draws) x) x,
        LimitState.all models |> Array.map failure
