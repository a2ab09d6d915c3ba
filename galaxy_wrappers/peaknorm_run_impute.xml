<!-- Made by `peaknorm galaxy`. Change the manifests, not this. -->
<tool id="peaknorm_run_impute" name="peaknorm Impute missing values" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>Fill missing values and zeros, by a fixed rule or according to why they are missing</description>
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
{ peaknorm run impute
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
    --out-filled out/filled.tsv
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
            <param argument="--fill" type="select" label="Fill with" help="&quot;half-minimum&quot; and &quot;qrilc&quot; suit values below the detection limit. &quot;knn&quot; (k nearest neighbours), &quot;median&quot; and &quot;mean&quot; suit peaks that were missed at random. &quot;low-rank&quot; tells the two kinds apart for each feature, and predicts both from the other features. &quot;auto&quot; hides some measured values, tests the methods on them, and takes the best for each kind.">
                <option value="half-minimum" selected="true">half-minimum</option>
                <option value="median">median</option>
                <option value="mean">mean</option>
                <option value="knn">knn</option>
                <option value="qrilc">qrilc</option>
                <option value="low-rank">low-rank</option>
                <option value="auto">auto</option>
            </param>
            <param argument="--neighbours" type="integer" value="10" label="Neighbours" help="For knn, how many neighbours are averaged.">
                <validator type="in_range" min="1" max="1000" message="Give a whole number, at least 1, at most 1000."/>
            </param>
            <param argument="--among" type="select" label="Find neighbours among" help="For knn, whether the values are taken from similar injections or from similar features. Time grows with the square of their number.">
                <option value="injections" selected="true">injections</option>
                <option value="features">features</option>
            </param>
        </section>
        <section name="roles" title="Columns of your tables" expanded="true" help="A column with its usual name is found without being picked.">
            <expand macro="type_column"/>
        </section>
        <section name="by_name" title="Type columns or ids instead of picking them" expanded="false" help="A picked column is kept as its number. In a workflow that will meet other tables, type its name here and pick nothing.">
            <param argument="--within" type="text" optional="true" label="Fill within the groups of" help="A column such as the tissue or the batch. Do not give a column that you will test: filling within its groups makes them look more different than they are. As in the header of the sampleMetadata.">
                <sanitizer sanitize="false"/>
            </param>
            <expand macro="type_column_by_name"/>
        </section>
        <section name="advanced" title="Advanced settings" expanded="false">
            <expand macro="blank_label"/>
            <expand macro="negatives"/>
            <expand macro="seed"/>
        </section>
        <param argument="--save-model" type="boolean" checked="false" label="Save the model" help="To normalize later samples with the tool Apply a model."/>
    </inputs>
    <outputs>
        <data name="messages" format="txt" label="messages: impute on ${on_string}"/>
        <data name="filled_out" format="tabular" from_work_dir="out/filled.tsv" label="filled: impute on ${on_string}"/>
        <data name="provenance_out" format="json" from_work_dir="out/provenance.json" label="provenance: impute on ${on_string}"/>
        <data name="variableMetadata_out" format="tabular" from_work_dir="out/variableMetadata.tsv" label="variableMetadata: impute on ${on_string}"/>
        <data name="sampleMetadata_out" format="tabular" from_work_dir="out/sampleMetadata.tsv" label="sampleMetadata: impute on ${on_string}"/>
        <data name="dataMatrix_out" format="tabular" from_work_dir="out/dataMatrix.tsv" label="dataMatrix: impute on ${on_string}"/>
        <data name="model_out" format="json" from_work_dir="out/model.json" label="model: impute on ${on_string}">
            <filter>save_model</filter>
        </data>
    </outputs>
    <tests>
        <test expect_num_outputs="7">
            <param name="dataMatrix" value="dataMatrix.tsv" ftype="tabular"/>
            <param name="sampleMetadata" value="sampleMetadata.tsv" ftype="tabular"/>
            <param name="variableMetadata" value="variableMetadata.tsv" ftype="tabular"/>
            <param name="save_model" value="true"/>
            <section name="method">
                <param name="fill" value="knn"/>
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
                    <has_text text="status_impute"/>
                </assert_contents>
            </output>
            <output name="provenance_out">
                <assert_contents>
                    <has_text text="&quot;method&quot;: &quot;impute&quot;"/>
                    <has_text text="&quot;fill&quot;: &quot;knn&quot;"/>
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
                    <has_text text="&quot;impute&quot;"/>
                </assert_contents>
            </output>
        </test>
        <test expect_failure="true" expect_exit_code="2">
            <param name="dataMatrix" value="dataMatrix.tsv" ftype="tabular"/>
            <param name="sampleMetadata" value="sampleMetadata.tsv" ftype="tabular"/>
            <param name="variableMetadata" value="variableMetadata.tsv" ftype="tabular"/>
            <section name="method">
                <param name="fill" value="knn"/>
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

Every missing value and every zero gets an estimate, and measured values stay as they are. Blanks are not filled, nor is a feature that was never measured. A value that the file gave as above the upper limit gets the feature's highest value. [Imputation](../imputation.md) compares the errors of the imputation methods.

**Needs** only the peak table.

**Use it when** the next step, such as PCA, needs a complete table.

**Avoid it when** corrections are still to come. They handle missing values themselves, and would take filled values for measurements. Tests on a filled table are too confident.

### **Outputs**

- **dataMatrix**: The values.
- **sampleMetadata**: The sample table.
- **variableMetadata**: The feature table, where each method adds a status column.
- **provenance**: Every step so far, with its settings, warnings and citations.
- **filled**: How many values of each feature were filled.
- **model**: The saved model, with which later samples can be normalized.
- **messages**: What was read, which columns were used, and every warning.

The three tables go on to another peaknorm tool or to W4M's. Give the next peaknorm tool the provenance too: it says whether the values are logs.

### **Equations**

The minimum, median and mean are those of the feature's measured intensities. The others work
on natural logs, and a feature's detection limit is taken to be its lowest value.

**knn**

    z          = (ln y - the feature's mean of ln y) / its SD of ln y
    distance   = mean of the squared differences of z, where both have a value
    z[missing] = mean z of the k nearest neighbours that have a value there

**qrilc** regresses a feature's sorted values on the normal quantiles that they would have if
all its missing values lay below them. That gives a mean and an SD. Missing values are drawn
from this normal distribution, cut off at the limit.

**low-rank** fits a probabilistic PCA to `z`, with the components that stand above noise, 20 at
most. It predicts each value from the injection's other features. A feature's missing values
count as *below detection* if a censored (Tobit) regression on the predictions is more likely
than a plain one with values lost at random, given how common each kind is in the study; or if
their predictions are clearly low (t < -3). They then get their expected value under the limit,
and otherwise the prediction. The table `filled` gives each feature's `kind`.

**auto** hides measured values in the more complete half of the features: the lowest ones in
some, to mimic a detection limit, and random ones in the others, in the shares that the study's
own missing values have. For each kind it takes the method with the least squared error in logs,
among half-minimum, qrilc, median, knn and low-rank. The errors are in the provenance.

With `--within`, each group has its own fit. A feature with fewer than 3 values in a group, and
an injection with no group, are filled from the whole study.

A saved model keeps what each method has learned. For knn that is all of `z`, so such a model
holds the study's data.

### **Departures from the original**

- knn works on standardized logs, so that large peaks do not decide who is near. Neighbours are
  weighed equally, and must share 3 values. A missing value with no neighbour gets the feature's
  geometric mean, and is flagged.
- qrilc is fitted to each feature, as Wei et al. use it, and not to each injection as in
  proteomics. It uses the sorted values, where imputeLCMD interpolates a grid of quantiles.
- A feature has one kind of missing value and one limit. Correcting drift blurs that limit.
- Squared error favours an expected value over a draw, so auto seldom takes qrilc. Expected
  values vary less than the true ones did.

### **Checked against**

The simple methods worked by hand. knn in both directions against scikit-learn's `KNNImputer` on the same standardized logs: within 1e-12. The Tobit fit against a direct maximization of its likelihood with SciPy. qrilc, low-rank and auto on planted truth; not against imputeLCMD.
    ]]></help>
    <citations>
        <citation type="doi">10.1093/bioinformatics/17.6.520</citation>
        <citation type="doi">10.1007/s11306-018-1420-2</citation>
        <citation type="doi">10.1038/s41598-017-19120-0</citation>
        <expand macro="citation"/>
    </citations>
</tool>
