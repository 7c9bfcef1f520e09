namespace RobustBO.Auto

open System
open RobustBO.Numerics

/// Elements of a vector that share one process (Conti and O'Hagan 2010). Element i has the mean wᵢ·k(v), with weights of its own,
/// and sᵢ times the process's standard deviation. So one factorisation and one variance serve them all.
[<NoEquality; NoComparison>]
type Elements =
    {
        Members: Element[]
        Process: Process
        /// The column of their simulator's first output.
        First: int
        Encodings: Encoding[]
        Scales: float[]
        /// k(v), with a column for each point. Its last rows are the covariances with the process's sites, over σ².
        Features: Matrix -> Matrix
        /// A column for each element.
        Weights: Matrix
        /// Each element's leave-one-out errors, with a sum of squares of 1. Their products are the correlations of its errors.
        Residuals: float[][]
        /// The mean over the elements of the log density of their values.
        Density: float
    }

/// A shift of some elements at each of some points: element i moves by Direction[i]·sᵢ·Sizes[point], on its latent's scale.
[<NoComparison>]
type Shift = { Direction: float[]; Sizes: float[] }

module Elements =
    /// The process's own scale counts for this many values in the estimate of an element's.
    [<Literal>]
    let private SharedScale = 4.0

    /// The numbers in a block of elements and points, which keeps it in the processor's cache.
    [<Literal>]
    let private Block = 16384

    let private crossCovariance (gp: Process) (points: Matrix) : Matrix =
        let k = Matrix.uninitialised gp.Weights.Length points.Columns
        Process.fillBetween gp gp.Data.Sites points k
        k

    /// The elements of a series under that process, given their encodings and their prior means at its sites.
    let condition (training: TrainingSet) (first: int) (gp: Process) (priors: (Encoding * float[])[]) : Elements =
        let series, precisions, n = training.Series, Process.precisions gp, gp.Weights.Length
        let logDeterminant = Array.sum (Array.init n (fun j -> log gp.Whitener[j, j]))

        let fit (element: Element) (encoding: Encoding, means: float[]) =
            let values = (Series.ofElement training.Calls series element).Values
            let residuals = Array.map2 (fun value mean -> Encoding.encode encoding value - mean) values means
            let weights = Process.solve gp.Whitener residuals
            let errors = Array.map2 (fun weight precision -> weight / sqrt precision) weights precisions
            let squares = Lanes.inner errors errors
            let variance = (squares + SharedScale) / (float n + SharedScale)

            let density =
                logDeterminant + Array.sumBy (Encoding.logSlope encoding) values
                - 0.5 * (Lanes.inner weights residuals / variance + float n * log (2.0 * Math.PI * variance))

            weights, sqrt variance, (errors |> Array.map (fun error -> error / max 1e-300 (sqrt squares)), density)

        let weights, scales, rest = Array.map2 fit series.Elements priors |> Array.unzip3
        let variance = Process.variance gp.Data gp.Shape

        { Members = series.Elements
          Process = gp
          First = first
          Encodings = Array.map fst priors
          Scales = scales
          Features = crossCovariance gp
          Weights = Matrix.init n weights.Length (fun j i -> variance * weights[i][j])
          Residuals = Array.map fst rest
          Density = Array.averageBy snd rest }

    /// Those of a series with no prior mean.
    let make (training: TrainingSet) (first: int) (warp: Warp) (gp: Process) : Elements =
        let none = Array.zeroCreate gp.Weights.Length

        training.Series.Elements
        |> Array.map (fun element -> Series.encoding warp (Series.ofElement training.Calls training.Series element), none)
        |> condition training first gp

    /// A process's variances at the points of those features. They do not serve one that believes pending calls.
    let variances (elements: Elements) (gp: Process) (points: Matrix) (features: Matrix) : float[] =
        if Object.ReferenceEquals(gp, elements.Process) then
            Matrix.rows (features.Rows - gp.Weights.Length) gp.Weights.Length features |> Process.variances gp points
        else
            snd (Process.predict gp true points)

    /// Every element moves together.
    let uniform (elements: Elements) : float[] =
        Array.create elements.Members.Length 1.0

    /// The latent means, with a row for each element and a column for each of the features' points.
    let means (elements: Elements) (features: Matrix) : Matrix =
        Product.multiply Product.Form.Transposed elements.Weights features

    /// Turns the latent values of element i into outputs.
    let decodeInto (elements: Elements) (i: int) (latents: Span<float>) (target: Span<float>) : unit =
        let encoding, sign = elements.Encodings[i], elements.Members[i].Sign

        match encoding.Warp.Kind with
        | WarpKind.Linear -> Lanes.affine (sign * encoding.Centre) (sign * encoding.Spread) latents target
        | WarpKind.Logarithm ->
            let side = Math.CopySign(1.0, encoding.Warp.Width)
            Lanes.affine (side * encoding.Centre) (side * encoding.Spread) latents target
            Lanes.exponentiate Warp.LargestExponent target
            Lanes.affine (sign * encoding.Warp.Pole) (sign * encoding.Warp.Width) target target
        | _ ->
            for j in 0 .. target.Length - 1 do
                target[j] <- sign * Encoding.decode encoding latents[j]

    /// Writes their outputs at that many points, from the first, into a table. It makes the columns that are missing.
    let fill (table: Columns) (first: int, count: int) (elements: Elements, features: Matrix, shifts: Shift list) : unit =
        use scratch = Matrix.borrowZeros elements.Members.Length count
        let latents = scratch.Matrix
        Product.add 1.0 Product.Form.Transposed elements.Weights (Matrix.columns first count features) latents

        for i in 0 .. latents.Rows - 1 do
            let column = elements.First + elements.Members[i].Place

            if isNull table[column] then
                table[column] <- GC.AllocateUninitializedArray count

            for shift in shifts do
                Lanes.addScaled (shift.Direction[i] * elements.Scales[i]) (Span(shift.Sizes, first, count)) (latents.Row i)

            decodeInto elements i (latents.Row i) (Span(table[column], 0, count))

    /// A formula of a table's columns and of vectors. It goes in blocks of points, so that no vector is ever held at all of them.
    let evaluate (formula: Formula) (table: Columns) (count: int) (vectors: (Elements * Matrix * Shift list)[]) : float[] =
        let size = Matrix.padded (max 32 (Block / (vectors |> Array.sumBy (fun (elements, _, _) -> elements.Members.Length))))
        let block, result = Array.zeroCreate table.Length, Array.zeroCreate count
        let numbers = formula.Uses |> Array.filter (fun column -> not (isNull table[column]))

        for first in 0..size .. count - 1 do
            let length = min size (count - first)
            numbers |> Array.iter (fun column -> block[column] <- Array.sub table[column] first length)
            Array.iter (fill block (first, length)) vectors
            (Formula.evaluate formula block length).CopyTo(result, first)

        result

    /// What is expected of the largest element and of the least at one site, where the process has that standard deviation.
    let forecasts (elements: Elements) (site: Matrix) (sd: float) : Forecast[] =
        let means = means elements (elements.Features site)

        let forecast (i: int) =
            let sign = elements.Members[i].Sign

            let at (sds: float) =
                sign * Encoding.decode elements.Encodings[i] (means[i, 0] + sign * sds * sd * elements.Scales[i])

            { Column = elements.First + elements.Members[i].Place
              Role = Role.Element
              Low = at -1.0
              Middle = at 0.0
              High = at 1.0 }

        match Array.init means.Rows id |> Array.filter (fun i -> elements.Encodings[i].Spread > 0.0) |> Array.map forecast with
        | [||] -> [||]
        | all -> Array.distinct [| Array.maxBy _.Middle all; Array.minBy _.Middle all |]

    /// For each forecast of one of them: its call's position in the series, and on the process's scale, its error and its
    /// standard deviation.
    let misses (calls: Call[]) (series: Series) (elements: Elements) : (int * float * float)[] =
        [| for position, index in Array.indexed series.Calls do
               for forecast in calls[index].Forecasts |> Array.filter (fun forecast -> forecast.Role = Role.Element) do
                   let place = forecast.Column - elements.First

                   for i in elements.Members |> Array.tryFindIndex (fun own -> own.Place = place) |> Option.toList do
                       let latent (value: float) =
                           Encoding.encode elements.Encodings[i] (elements.Members[i].Sign * value) / elements.Scales[i]

                       position,
                       abs (latent calls[index].Outputs[place] - latent forecast.Middle),
                       abs (latent forecast.High - latent forecast.Low) / 2.0 |]

    /// As Margin.errors: for each call with forecasts, the root mean square of their errors in standard deviations.
    let errors (calls: Call[]) (series: Series) (gp: Process) (elements: Elements) : (Call * float)[] =
        let square (position: int, gap: float, sd: float) =
            pown (gap / max sd (1.0 / gp.Whitener[position, position])) 2

        misses calls series elements
        |> Array.filter (square >> Double.IsFinite)
        |> Array.groupBy (fun (position, _, _) -> position)
        |> Array.map (fun (position, own) -> calls[series.Calls[position]], sqrt (Array.averageBy square own))
