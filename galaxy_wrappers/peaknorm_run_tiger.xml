<!-- Made by `peaknorm galaxy`. Change the manifests, not this. -->
<tool id="peaknorm_run_tiger" name="peaknorm TIGER" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>Predict each feature's error from the order and correlated features, with forests on the pooled QCs</description>
    <macros>
        <import>macros.xml</import>
    </macros>
    <expand macro="topics"/>
    <edam_operations>
        <edam_operation>operation_3435</edam_operation>
    </edam_operations>
    <expand macro="requirements"/>
    <command detect_errors="exit_code"><![CDATA[
ln -s '$dataMatrix' dataMatrix &&
#if $sampleMetadata
    ln -s '$sampleMetadata' sampleMetadata &&
#end if
#if $variableMetadata
    ln -s '$variableMetadata' variableMetadata &&
#end if
#if $provenance
    ln -s '$provenance' provenance &&
#end if
{ peaknorm run tiger
    dataMatrix
    #if $sampleMetadata
        --samples sampleMetadata
    #end if
    #if $variableMetadata
        --features variableMetadata
    #end if
    #if $provenance
        --provenance provenance
    #end if
    --params '$settings' --verbose
    -o out
    #if $save_model
        --save-model out/model.json
    #end if
    >> '$messages' 2> warnings.txt; status=\$?; } &&
tee -a '$messages' < warnings.txt >&2 &&
(exit \$status)
    ]]></command>
    <configfiles>
        <inputs name="settings"/>
    </configfiles>
    <inputs>
        <expand macro="study_in"/>
        <expand macro="scale"/>
        <section name="method" title="Settings" expanded="true">
            <param argument="--predictors" type="integer" value="10" label="Predictors" help="The maximum number of correlated features that a feature's forests learn from.">
                <validator type="in_range" min="1" max="1000" message="Give a whole number, at least 1, at most 1000."/>
            </param>
            <param argument="--use-order" type="boolean" checked="true" label="Use the injection order" help="Give the forests the injection order as one more predictor."/>
        </section>
        <section name="roles" title="Columns of your tables" expanded="true" help="This method needs pooled QCs, injection order; can use batches. A column with its usual name is found without being picked.">
            <expand macro="type_column"/>
            <expand macro="batch"/>
            <expand macro="order"/>
        </section>
        <section name="by_name" title="Type columns or ids instead of picking them" expanded="false" help="A picked column is kept as its number. In a workflow that will meet other tables, type its name here and pick nothing.">
            <expand macro="type_column_by_name"/>
            <expand macro="dilution_column_by_name"/>
            <expand macro="batch_by_name"/>
            <expand macro="order_by_name"/>
        </section>
        <section name="advanced" title="Advanced settings" expanded="false">
            <param argument="--trees" type="integer" value="50" label="Trees" help="The size of each of the 16 forests. More trees depend less on the seed.">
                <validator type="in_range" min="1" max="100000" message="Give a whole number, at least 1, at most 100000."/>
            </param>
            <param argument="--robust" type="boolean" checked="true" label="Resist outlying QCs" help="Leave out a QC value that is over 3-fold and 5 robust SDs from its batch's median."/>
            <expand macro="qc_label"/>
            <expand macro="blank_label"/>
            <expand macro="keep_failed_pools"/>
            <expand macro="negatives"/>
            <expand macro="seed"/>
        </section>
        <param argument="--save-model" type="boolean" checked="false" label="Save the model" help="To normalize later samples with the tool Apply a model."/>
    </inputs>
    <outputs>
        <data name="messages" format="txt" label="messages: tiger on ${on_string}"/>
        <data name="provenance_out" format="json" from_work_dir="out/provenance.json" label="provenance: tiger on ${on_string}"/>
        <data name="variableMetadata_out" format="tabular" from_work_dir="out/variableMetadata.tsv" label="variableMetadata: tiger on ${on_string}"/>
        <data name="sampleMetadata_out" format="tabular" from_work_dir="out/sampleMetadata.tsv" label="sampleMetadata: tiger on ${on_string}"/>
        <data name="dataMatrix_out" format="tabular" from_work_dir="out/dataMatrix.tsv" label="dataMatrix: tiger on ${on_string}"/>
        <data name="model_out" format="json" from_work_dir="out/model.json" label="model: tiger on ${on_string}">
            <filter>save_model</filter>
        </data>
    </outputs>
    <tests>
        <test expect_num_outputs="6">
            <param name="dataMatrix" value="dataMatrix.tsv" ftype="tabular"/>
            <param name="sampleMetadata" value="sampleMetadata.tsv" ftype="tabular"/>
            <param name="variableMetadata" value="variableMetadata.tsv" ftype="tabular"/>
            <param name="save_model" value="true"/>
            <section name="method">
                <param name="predictors" value="10"/>
            </section>
            <output name="dataMatrix_out">
                <assert_contents>
                    <has_n_lines n="81"/>
                    <has_n_columns n="139"/>
                </assert_contents>
            </output>
            <output name="sampleMetadata_out">
                <assert_contents>
                    <has_n_lines n="139"/>
                    <has_n_columns n="8"/>
                </assert_contents>
            </output>
            <output name="variableMetadata_out">
                <assert_contents>
                    <has_n_lines n="81"/>
                    <has_n_columns n="8"/>
                    <has_text text="status_tiger"/>
                </assert_contents>
            </output>
            <output name="provenance_out">
                <assert_contents>
                    <has_text text="&quot;method&quot;: &quot;tiger&quot;"/>
                    <has_text text="&quot;predictors&quot;: 10"/>
                </assert_contents>
            </output>
            <output name="messages">
                <assert_contents>
                    <has_text text="80 features"/>
                </assert_contents>
            </output>
            <output name="model_out">
                <assert_contents>
                    <has_text text="&quot;format&quot;: &quot;peaknorm-model&quot;"/>
                    <has_text text="&quot;tiger&quot;"/>
                </assert_contents>
            </output>
        </test>
        <test expect_failure="true" expect_exit_code="2">
            <param name="dataMatrix" value="dataMatrix.tsv" ftype="tabular"/>
            <param name="sampleMetadata" value="sampleMetadata.tsv" ftype="tabular"/>
            <param name="variableMetadata" value="variableMetadata.tsv" ftype="tabular"/>
            <section name="method">
                <param name="predictors" value="10"/>
            </section>
            <section name="by_name">
                <param name="type_column" value="Factor Value[µg] #1 $(pwd)"/>
            </section>
            <assert_stderr>
                <has_text text="no column 'Factor Value[µg] #1 $(pwd)'"/>
            </assert_stderr>
        </test>
    </tests>
    <help format="markdown"><![CDATA[
### **What it does**

TIGER stands for technical variation elimination with an ensemble learning architecture. For each feature and batch, random forests learn how far the QCs are from the feature's target value, given the injection order and the features that correlate with it. They then predict that error for every injection, and it is divided out. Sixteen forests, from shallow to deep, are averaged, so there is little to tune. The QCs that it was fitted to look more precise afterwards than the samples really are.

**Needs** pooled QCs, injection order; can use batches.

**Use it when** batches have 10 or more QCs each, and the error jumps between injections.

**Avoid it when** batches have few QCs, or the samples are unlike the QCs. The forests read each sample's own values, so biology that moves a block of correlated features is partly removed, in any run order.

### **Outputs**

- **dataMatrix**: The values.
- **sampleMetadata**: The sample table.
- **variableMetadata**: The feature table, where each method adds a status column.
- **provenance**: Every step so far, with its settings, warnings and citations.
- **model**: The saved model, with which later samples can be normalized.
- **messages**: What was read, which columns were used, and every warning.

The three tables go on to another peaknorm tool or to W4M's. Give the next peaknorm tool the provenance too: it says whether the values are logs.

### **Equations**

For each feature `y`, over the whole study:

1. The target `T` is the mean of its QCs, without the outliers of a box plot.
2. The predictors `x` are the injection order and up to 10 features whose Pearson correlation
   with `y` is over 0.5 in size, both in the QCs and in the other injections. If there are
   fewer than 5, the two ranked lists are read on until they share 5.

Then in each batch:

3. Fit forests `F_m` to the QCs' error ratio `(y - T) / T`. They try 20, 40, 60 or 80% of the
   predictors at a split, and do not split a node of 20, 40, 60 or 80% of the QCs or fewer.
4. Weight each by its loss in a 5-fold cross-validation on the QCs, and average:

       y_m    = y / (1 + F_m(x))
       loss_m = mean of |y_m - T| / T   over the QCs left out
       y'     = sum of exp(-loss_m) y_m / sum of exp(-loss_m)

A saved model keeps `T` and the choice of predictors. A later batch's forests come from its own
QCs.

### **Departures from the original**

- A forest has 50 trees where TIGERr's has 500, which makes 800 in the ensemble. The forests of
  the cross-validation have a fifth as many, and every fifth QC is in one fold, where TIGERr
  draws its folds at random along the run.
- Where several predictors split a node equally well, each has the same chance. In R's
  randomForest, which TIGERr calls, the choice also depends on their signs. Single values can
  differ by some percent for that.
- TIGERr fits a missing value as zero, and correlates only injections with no missing value.
  Here a QC without the feature is left out, and a missing predictor counts as the median of the
  batch's QCs in a forest, and as the feature's mean in a correlation.
- A forest needs 3 QCs with a value. With 1 or 2 their median is used, and with none the batch's
  own median. The status column of the feature table names those batches.
- Outlying QC values are left out of the forests. `--no-robust` keeps them, as TIGERr does.
- The QCs are corrected too. Well position as a predictor, partial correlations, several QC
  materials, and targets or predictors for each batch are not offered.

### **Checked against**

TIGERr 1.0.0 on the lipids study: the same predictors and targets for all 268 features, and on 10 features a median difference of 0.2% in the corrected values (99% within 2.7%). The same ensemble made of R's randomForest on simulated data: a median difference of 0.06%. Noise ratios (SD of held-out replicates / SD between samples), with TIGERr's in brackets: lipids 0.322 (0.321), plasma 0.445 (0.443), devset 0.267 (0.260). Without its dilution series, devset gives 0.273 (0.261).
    ]]></help>
    <citations>
        <citation type="doi">10.1093/bib/bbab535</citation>
        <expand macro="citation"/>
    </citations>
</tool>
