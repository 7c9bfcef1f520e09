namespace RobustBO.Auto

open System
open RobustBO.Numerics

/// A design for the answer, with what its verification says.
[<NoEquality; NoComparison>]
type Candidate =
    {
        X: float[]
        Limits: LimitAnalysis[]
        /// The simulator of each call that a yes still needs.
        Owed: int[]
        /// Whether every limit's bound at the stated confidence is within what is allowed.
        IsWithin: bool
        /// The problem near it, with offsets that make the small sample agree with the verification.
        Local: Local
        /// Z, on that sample.
        Objective: float
        /// The search's optimum, if it could not be verified and this design has other discrete values.
        Passed: Candidate option
    }

/// The share by which a better design may exist.
type Gaps =
    {
        Whole: float
        /// The part that calls can lower: without the errors of sampling and placing, and without what is unseen.
        Reducible: float
    }

module Gaps =
    /// What is held against the tolerance. Where most of the gap is beyond the reach of calls, only the rest counts.
    let least (gaps: Gaps) : float =
        if gaps.Whole > 2.0 * gaps.Reducible then gaps.Reducible else gaps.Whole

/// Places a design as near to its limits as its verification allows. A search on a small sample shapes the design, and the
/// verification's bounds set how far inside each limit it stays.
module Candidate =
    /// Verifications in search of the tightest margin.
    [<Literal>]
    let private Rounds = 6

    /// The share of the tolerance that sampling and placing may each cost.
    [<Literal>]
    let private Slack = 0.1

    let private beta (probability: float) : float =
        -(Normal.quantile (Math.Clamp(probability, 1e-300, 1.0 - 1e-9)))

    /// The verified limit that a limit of the search is a part of.
    let parent (limits: LimitAnalysis[]) (sought: LimitState) : LimitAnalysis =
        limits
        |> Array.filter (fun limit -> (Array.except limit.Limit.Quantities sought.Quantities).Length = 0)
        |> Array.minBy (fun limit -> limit.Limit.Quantities.Length, abs (limit.Limit.Alpha - sought.Alpha))

    /// The offset that makes a limit's quantile at x say what a larger sample does: that it fails with this probability, where
    /// that much is allowed. Far from the limit the small sample needs no correction.
    let offset (local: Local) (x: float[]) (limit: int) (probability: float, allowed: float) : float =
        let estimator, alpha, short = local.Limits[limit], local.Tails[limit].Limit.Alpha, beta allowed - beta probability

        if estimator.Sample.Weights.Length = 1 || short < -1.0 || probability > 0.9 then
            0.0
        else
            let at =
                estimator.Evaluate(estimator.At x)
                |> fun values level -> fst (QuantileEstimator.quantile level estimator.Sample values)

            let slope = (at (alpha / 2.0) - at alpha) / (beta (alpha / 2.0) - beta alpha)
            Math.Clamp(slope, 0.01, 10.0) * short - at alpha

    /// A limit's bound at the confidence. The error of a rough sample is left out, since the verdict will have a larger sample.
    let bound (models: Models) (isRough: bool) (limit: LimitAnalysis) : float =
        let estimate, confidence = FailureProbability.forVerdict limit.Probability, max 0.975 models.Settings.Confidence

        if isRough then
            (FailureProbability.modelBound estimate confidence).Value
        else
            FailureProbability.bound estimate confidence

    /// That bound, and what is allowed of it once all that a verdict tolerates is unseen.
    let private standing (models: Models) (isRough: bool) (limit: LimitAnalysis) : float * float =
        bound models isRough limit,
        LimitState.allowance models limit.Limit - min limit.Unseen (Verification.unseenInVerdict limit.Limit.Alpha)

    let private examine
        (question: Question, isRough: bool)
        (models: Models)
        (calls: Call[])
        (draws: int, wariness: float)
        (last: Candidate option)
        (x: float[])
        : Candidate =
        let neighbour, confidence =
            last |> Option.filter (fun last -> Problem.distance models.Problem last.X x < Descent.Near / 4.0),
            models.Settings.Confidence

        let limits =
            LimitState.all models
            |> Array.mapi (fun k ->
                Verification.ofLimit question models calls x (neighbour |> Option.map (fun last -> last.Limits[k].Probability)))

        let caution =
            limits
            |> Array.filter (fun limit -> limit.Interval.High - limit.Unseen > limit.Limit.Alpha / 10.0)
            |> Array.fold
                (fun most limit ->
                    max most (FailureProbability.commonError (FailureProbability.forVerdict limit.Probability) confidence))
                (max LimitSurface.Caution (Settings.caution models.Settings))

        let doubting = LimitSurface.withFullDoubt models

        // The verification may have found regions of failure that the search has missed.
        let sampled (region: FailureRegion) =
            match parent limits region.Limit with
            | limit when region.DesignPoints.Length > 0 && limit.Interval.High - limit.Unseen > limit.Limit.Alpha / 10.0 ->
                { region with DesignPoints = limit.Probability.Mixture }
            | _ -> region

        let regions =
            match last with
            | Some last when Problem.distance models.Problem last.X x < Descent.Near -> last.Local.Tails
            | _ -> Descent.regions doubting caution x |> Array.map sampled

        let local = Descent.localOn regions doubting (wariness * caution) draws x

        { X = x
          Limits = limits
          Owed = if models.Settings.Confirmation then NextCall.owed models calls x limits else [||]
          IsWithin = limits |> Array.forall (standing models false >> fun (bound, allowed) -> bound <= allowed)
          Local =
            { local with
                Offsets =
                    local.Tails
                    |> Array.mapi (fun k tail -> offset local x k (standing models isRough (parent limits tail.Limit))) }
          Objective = QuantileEstimator.value local.Objective x
          Passed = None }

    /// The best design in the box near an optimum of the search. `tolerance` is the loss in the objective that does not matter.
    /// With `isFinal` false, it is placed only well enough to choose calls.
    let place (models: Models) (calls: Call[]) (tolerance: float) (isFinal: bool) (box: Box) (start: Sqp.Result) : Candidate =
        let problem = models.Problem

        // A step in β of `room` costs the slack, and changes the failure probability by about (β + ½) times that share.
        let room = Math.Clamp(Slack * tolerance / (Array.sum start.Prices + 1e-300), 1e-3, 0.02)
        let rough = { Judges = true; Precision = None; TooClose = 1.0 }
        let fine = { rough with TooClose = 12.0 * room * (Problem.beta (Problem.rarest problem) + 0.5) }

        let rec refine (round: int) (misses: int) (best: Candidate option) (last: Candidate option) (x: float[]) =
            let isRough = not isFinal || (round = 0 && not (Problem.isDiscrete problem))

            let candidate =
                examine
                    ((if isRough then rough else fine), isRough)
                    models
                    calls
                    ((if isFinal then 8 else 1) * Descent.Draws, 1.0 + 0.1 * float misses)
                    last
                    x

            let misses = if candidate.IsWithin || isRough then misses else misses + 1

            // A limit that is missed is aimed at from ever further inside, since the samples move a little with the design.
            let inside =
                (candidate.Local.Offsets, candidate.Local.Tails)
                ||> Array.map2 (fun offset region ->
                    let bound, allowed = standing models false (parent candidate.Limits region.Limit)
                    offset + 0.5 * room * pown 3.0 (if bound > allowed then misses else 0))

            let aimed = { candidate.Local with Offsets = inside }
            let next = lazy (Descent.solve (Descent.finely models) aimed box x |> Descent.allowedOn problem aimed box)

            let best =
                [ yield! Option.toList best
                  if candidate.IsWithin then
                      candidate ]
                |> List.sortBy _.Objective
                |> List.tryHead

            let isSettled () =
                candidate.Objective - next.Value.Value <= 2.0 * Slack * tolerance

            if not isFinal && (round > 0 || Problem.distance problem x next.Value.Point < Descent.Near / 2.0) then
                candidate
            elif round = Rounds || (candidate.IsWithin && isSettled ()) || (not isRough && Point.same x next.Value.Point) then
                Option.defaultValue candidate best
            else
                // Beside a cliff the solver does not settle, and the way to a design that holds is halved instead.
                match best with
                | Some inside when misses > 1 && not candidate.IsWithin ->
                    Point.between 0.5 inside.X x |> Problem.keepingRows problem inside.X |> Problem.snap problem
                | _ -> next.Value.Point
                |> refine (round + 1) misses best (Some candidate)
                |> fun placed ->
                    let hasMoved = Problem.levelsOf problem placed.X <> Problem.levelsOf problem x

                    { placed with
                        Passed = Some candidate |> Option.filter (fun _ -> hasMoved && not candidate.IsWithin) }

        refine 0 0 None None (Descent.clamp box start.Point |> Problem.snap problem)

    /// Whether it holds at the models' means, so that more calls could verify it.
    let mayHold (candidate: Candidate) : bool =
        candidate.Limits
        |> Array.forall (fun limit -> FailureProbability.central limit.Probability <= limit.Limit.Alpha)

    let holds (models: Models) (candidate: Candidate) : bool =
        if models.Settings.Confirmation then
            Verification.ruling candidate.Limits = Ruling.Holds
        else
            candidate.IsWithin
