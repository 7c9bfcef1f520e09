namespace RobustBO.Auto

open RobustBO.Numerics

/// Whether a design meets a limit, or all of them.
type Ruling =
    | Undecided = 0
    | Holds = 1
    | Fails = 2

/// What is known of one limit at one design.
[<NoEquality; NoComparison>]
type LimitAnalysis =
    {
        Limit: LimitState
        Surface: LimitSurface
        Probability: FailureProbability
        /// For each simulator, the directions in which a region of failure could still hide.
        Open: (Coverage * float[][])[]
        /// The probability of the largest half-space that could hide there.
        Unseen: float
        /// The failure probability and its 95% interval, which includes what is unseen.
        Interval: Interval
        /// The simulator of each test that is still owed on the edge of failure, and the places for those.
        Untested: int[]
        Edge: float[][]
        /// What the interval says. It stands only once nothing is untested.
        Ruling: Ruling
    }

/// What a verification must find out.
type Question =
    {
        /// False if the limits have no targets.
        Judges: bool
        /// The width of the interval over the probability; None to stop at the verdict.
        Precision: float option
        /// An interval that is narrower than this share of α, and still holds α, is too close to call.
        TooClose: float
    }

/// The reliability analysis of one design: what the calls so far show, and whether that answers the question.
module Verification =
    /// A verdict needs calls so far out that a region which hides beyond them has at most this share of α, and of itself where
    /// α is larger: models that find no failure may only have missed the limit.
    [<Literal>]
    let private UnseenShare = 0.01

    /// What is unseen may take this share of the interval's width.
    [<Literal>]
    let private UnseenWidth = 0.2

    /// A failure probability below this needs no more precision.
    [<Literal>]
    let private Negligible = 1e-9

    /// A direction hides nothing if a call faces it, and the models fail within this many standard deviations beyond that.
    [<Literal>]
    let private Bracket = 0.3

    /// Tests on the edge begin when the interval is this many times too wide, since they narrow it too.
    [<Literal>]
    let NearlyDone = 1.5

    let private openDirections (surface: LimitSurface) (mixture: DesignPoint[]) (coverage: Coverage) : float[][] =
        let beyond (direction: float[]) =
            let distance = Coverage.reach coverage direction + Bracket
            Array.init surface.Dimension (fun i -> if i < direction.Length then distance * direction[i] else 0.0)

        let isOpen (direction: float[]) (value: float) =
            value <= 0.0 || not (Coverage.isFaced coverage direction)

        match Coverage.directions coverage (mixture |> Array.truncate 1 |> Array.map _.Centre) with
        | [||] -> [||]
        | all ->
            Array.zip all (surface.Central(Array.map beyond all))
            |> Array.filter (fun pair -> pair ||> isOpen)
            |> Array.map fst

    /// The width of interval that would answer the question, at that probability.
    let private wantedWidth (question: Question) (limit: LimitState) (probability: float) : float =
        match question.Precision with
        | Some precision -> precision * max probability Negligible
        | None -> max (abs (limit.Alpha - probability)) (question.TooClose * limit.Alpha)

    /// The probability that may stay unseen in a verdict.
    let unseenInVerdict (alpha: float) : float = UnseenShare * min alpha UnseenShare

    /// The probability that may stay unseen.
    let tolerated (question: Question) (analysis: LimitAnalysis) : float =
        let alpha, high = analysis.Limit.Alpha, analysis.Interval.High - analysis.Unseen

        [ if question.Precision.IsSome then
              max (UnseenWidth * wantedWidth question analysis.Limit high) (0.5 * Negligible)
          if question.Judges && analysis.Ruling <> Ruling.Fails then
              unseenInVerdict alpha ]
        |> List.fold min 0.1

    /// `surface` is the limit's, `crashes` gives the quantiles of its scattered crashes, and `coverages` are its simulators'.
    let judge
        (confidence: float)
        (limit: LimitState)
        (surface: LimitSurface)
        (crashes: float -> float)
        (coverages: Coverage[])
        (probability: FailureProbability)
        : LimitAnalysis =
        let open' = coverages |> Array.map (fun coverage -> coverage, openDirections surface probability.Mixture coverage)

        let hidden (coverage: Coverage, directions: float[][]) =
            if coverage.Reached.Length = 0 then
                1.0
            else
                directions
                |> Array.fold (fun most direction -> max most (Normal.cdf -(Coverage.reach coverage direction))) 0.0

        let boundOf (estimate: FailureProbability) (p: float) =
            FailureProbability.bound estimate p + crashes p

        let bound, verdict = boundOf probability, boundOf (FailureProbability.forVerdict probability)
        let unseen = open' |> Array.map hidden |> Array.fold max 0.0

        let beyondSample = if surface.IsRandom then Normal.cdf -CrossEntropy.Farthest else 0.0
        let low, high = min 1.0 (bound 0.025), min 1.0 (bound 0.975 + unseen + beyondSample)
        let middle = min 1.0 (FailureProbability.central probability + crashes 0.5)

        { Limit = limit
          Surface = surface
          Probability = probability
          Open = open'
          Unseen = unseen
          Untested = [||]
          Edge = [||]
          Interval = { Low = low; Middle = middle; High = high }
          Ruling =
            if max high (verdict confidence + unseen) <= limit.Alpha && unseen <= unseenInVerdict limit.Alpha then
                Ruling.Holds
            elif min low (verdict (1.0 - confidence)) > limit.Alpha && unseen <= UnseenWidth * low then
                Ruling.Fails
            else
                Ruling.Undecided }

    /// A call is marked with the constraints of the limit that it was made for.
    let constraintsOf (limit: LimitState) : int[] =
        limit.Quantities
        |> Array.choose (function
            | Quantity.Constraint p -> Some p
            | _ -> None)

    /// The indices of the calls near the design that surprised a latent of the limit.
    let private surprises (models: Models) (calls: Call[]) (limit: LimitState) (coverage: Coverage) : int[] =
        limit.Quantities
        |> Array.collect (Prediction.latentsOf models >> Array.map (Array.get models.Latents))
        |> Array.collect (EdgeTests.surprises calls)
        |> Array.filter (fun index -> Array.contains index coverage.Nearby)
        |> Array.distinct

    /// The index and the purpose of each call near the design that was made for the edge of a limit, or in a search.
    let private history (calls: Call[]) (limit: LimitState) (coverage: Coverage) : (int * Purpose)[] =
        coverage.Nearby
        |> Array.map (fun index -> index, calls[index].Purpose)
        |> Array.filter (fun (index, purpose) ->
            purpose = Purpose.Search || (purpose >= Purpose.Refine && calls[index].Promised = constraintsOf limit))

    let private isTestable (models: Models) (limit: LimitState) (coverage: Coverage) : bool =
        coverage.Basis.Length > 0 && Array.exists (LimitState.restsOn models coverage.Simulator) limit.Quantities

    /// The tests that a simulator owes, given the calls in its coverage. Even with no edge to test, it must visit the design.
    let testsDue (models: Models) (calls: Call[]) (analysis: LimitAnalysis) (coverage: Coverage) : int =
        let limit, visit = analysis.Limit, (if coverage.IsVisited then 0 else 1)

        if analysis.Edge.Length > 0 && isTestable models limit coverage then
            EdgeTests.due
                (FailureProbability.modelInterval analysis.Probability)
                (surprises models calls limit coverage)
                (history calls limit coverage)
            |> max visit
        else
            visit

    /// One limit at a design, from the calls that have been answered. An estimate at a neighbour lends its sample.
    let ofLimit
        (question: Question)
        (models: Models)
        (calls: Call[])
        (x: float[])
        (neighbour: FailureProbability option)
        (limit: LimitState)
        : LimitAnalysis =
        let surface, step =
            LimitSurface.ofModels (LimitSurface.withFullDoubt models) x limit,
            calls |> Array.sumBy (fun call -> min 1 call.Outputs.Length)

        let coverages = LimitState.simulators models limit |> Array.map (Coverage.ofModels models (Call.isPending >> not) calls x)

        let checks =
            coverages
            |> Array.filter (isTestable models limit)
            |> Array.map (_.Nearby >> Array.sumBy (fun i -> min 1 calls[i].Forecasts.Length))
            |> Array.fold min Subset.Most
            |> max EdgeTests.Fewest

        let analysis =
            FailureProbability.estimate models.Settings (step, checks) (wantedWidth question limit) neighbour surface
            |> judge models.Settings.Confidence limit surface (LimitState.crashRate models limit) coverages

        // An edge that is too far out to matter needs no test.
        let edged =
            if
                analysis.Ruling = Ruling.Fails
                || analysis.Interval.High - analysis.Unseen >
                    max (tolerated question analysis) (if question.Precision.IsNone then UnseenShare * limit.Alpha else 0.0)
            then
                { analysis with
                    Edge = EdgeTests.edge (Settings.random models.Settings "edge" step) surface analysis.Probability }
            else
                analysis

        { edged with
            Untested = coverages |> Array.collect (fun own -> Array.create (testsDue models calls edged own) own.Simulator) }

    /// The problem's targets in their order, and then the constraints that have none.
    let analyse (question: Question) (models: Models) (calls: Call[]) (x: float[]) : LimitAnalysis[] =
        LimitState.all models |> Array.map (ofLimit question models calls x None)

    /// A design fails if one limit does, and holds if all do.
    let ruling (limits: LimitAnalysis[]) : Ruling =
        let rulings = limits |> Array.map (fun limit -> if limit.Untested.Length = 0 then limit.Ruling else Ruling.Undecided)

        if Array.contains Ruling.Fails rulings then Ruling.Fails
        elif Array.forall ((=) Ruling.Holds) rulings then Ruling.Holds
        else Ruling.Undecided

    /// How many times too wide a limit's interval is for the question; at most 1 if it needs no more calls.
    let shortfall (question: Question) (analysis: LimitAnalysis) : float =
        let interval = analysis.Interval
        let excess = (interval.High - interval.Low) / wantedWidth question analysis.Limit interval.Middle

        match question.Precision with
        | Some _ -> if interval.High <= Negligible then 0.0 else excess
        | None when
            analysis.Ruling <> Ruling.Undecided
            || interval.High - interval.Low <= question.TooClose * analysis.Limit.Alpha
               && analysis.Unseen <= tolerated question analysis
            ->
            0.0
        | None -> NearlyDone + excess

    let isDone (question: Question) (analysis: LimitAnalysis) : bool =
        shortfall question analysis <= 1.0 && analysis.Untested.Length = 0

    let isSettled (question: Question) (limits: LimitAnalysis[]) : bool =
        (question.Precision.IsNone && ruling limits = Ruling.Fails) || Array.forall (isDone question) limits
