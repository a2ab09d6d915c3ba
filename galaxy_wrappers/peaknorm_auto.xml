<!-- Made by `peaknorm galaxy`. Change the manifests, not this. -->
<tool id="peaknorm_auto" name="peaknorm Auto" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>Choose a method for this study, normalize it, and report</description>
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
{ peaknorm auto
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
    --out-ranking out/ranking.tsv
    --out-recipe out/recipe.yaml
    --out-verdict out/verdict.json
    --out-report-pdf out/report.pdf
    #if $out_report_html
        --out-report-html out/report.html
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
        <section name="roles" title="Columns of your tables" expanded="true" help="A column with its usual name is found without being picked.">
            <expand macro="design"/>
            <expand macro="type_column"/>
            <expand macro="batch"/>
            <expand macro="order"/>
            <expand macro="replicates"/>
            <expand macro="standards"/>
            <expand macro="controls"/>
            <expand macro="retention"/>
        </section>
        <section name="by_name" title="Type columns or ids instead of picking them" expanded="false" help="A picked column is kept as its number. In a workflow that will meet other tables, type its name here and pick nothing.">
            <param argument="--not-biology" type="text" area="true" optional="true" label="Columns that are not biology" help="Name the technical columns of the sample table, such as the operator. Any other column that follows the batches or the run order may be taken for biology, and protected. As in the header of the sampleMetadata. One on each line.">
                <sanitizer sanitize="false"/>
            </param>
            <expand macro="design_by_name"/>
            <expand macro="type_column_by_name"/>
            <expand macro="dilution_column_by_name"/>
            <expand macro="batch_by_name"/>
            <expand macro="order_by_name"/>
            <expand macro="categorical_by_name"/>
            <expand macro="replicates_by_name"/>
            <expand macro="standards_by_name"/>
            <expand macro="controls_by_name"/>
            <expand macro="retention_by_name"/>
            <expand macro="subject_by_name"/>
            <expand macro="time_by_name"/>
        </section>
        <section name="advanced" title="Advanced settings" expanded="false">
            <param argument="--candidates" type="text" area="true" optional="true" label="More methods to try" help="A method's id, or a chain of ids joined by +, to try as well as the short list. One on each line.">
                <sanitizer sanitize="false"/>
            </param>
            <param argument="--skip" type="text" area="true" optional="true" label="Methods to leave out" help="A method's id. Chains that include this method are left out too. One on each line.">
                <sanitizer sanitize="false"/>
            </param>
            <expand macro="qc_label"/>
            <expand macro="blank_label"/>
            <expand macro="keep_failed_pools"/>
            <expand macro="categorical"/>
            <expand macro="negatives"/>
            <expand macro="seed"/>
        </section>
        <param argument="--out-report-html" type="boolean" checked="false" label="Also give the report as a web page" help="To download. Galaxy shows the PDF, but a web page only if its administrator allows it."/>
    </inputs>
    <outputs>
        <data name="messages" format="txt" label="messages: auto on ${on_string}"/>
        <data name="html_report_out" format="html" from_work_dir="out/report.html" label="html report: auto on ${on_string}">
            <filter>out_report_html</filter>
        </data>
        <data name="verdict_out" format="json" from_work_dir="out/verdict.json" label="verdict: auto on ${on_string}"/>
        <data name="recipe_out" format="yaml" from_work_dir="out/recipe.yaml" label="recipe: auto on ${on_string}"/>
        <data name="ranking_out" format="tabular" from_work_dir="out/ranking.tsv" label="ranking: auto on ${on_string}"/>
        <data name="provenance_out" format="json" from_work_dir="out/provenance.json" label="provenance: auto on ${on_string}"/>
        <data name="variableMetadata_out" format="tabular" from_work_dir="out/variableMetadata.tsv" label="variableMetadata: auto on ${on_string}"/>
        <data name="sampleMetadata_out" format="tabular" from_work_dir="out/sampleMetadata.tsv" label="sampleMetadata: auto on ${on_string}"/>
        <data name="dataMatrix_out" format="tabular" from_work_dir="out/dataMatrix.tsv" label="dataMatrix: auto on ${on_string}"/>
        <data name="report_out" format="pdf" from_work_dir="out/report.pdf" label="report: auto on ${on_string}"/>
    </outputs>
    <tests>
        <test expect_num_outputs="9">
            <param name="dataMatrix" value="dataMatrix.tsv" ftype="tabular"/>
            <param name="sampleMetadata" value="sampleMetadata.tsv" ftype="tabular"/>
            <param name="variableMetadata" value="variableMetadata.tsv" ftype="tabular"/>
            <section name="roles">
                <param name="design" value="5"/>
            </section>
            <output name="dataMatrix_out">
                <assert_contents>
                    <has_n_lines n="81"/>
                    <has_n_columns n="139"/>
                </assert_contents>
            </output>
            <output name="ranking_out">
                <assert_contents>
                    <has_n_lines min="4"/>
                </assert_contents>
            </output>
            <output name="recipe_out">
                <assert_contents>
                    <has_text text="- method: "/>
                </assert_contents>
            </output>
            <output name="verdict_out">
                <assert_contents>
                    <has_text_matching expression="&quot;level&quot;: &quot;(good|caution|bad)&quot;"/>
                </assert_contents>
            </output>
            <output name="report_out">
                <assert_contents>
                    <has_size min="20k"/>
                </assert_contents>
            </output>
        </test>
        <test expect_failure="true" expect_exit_code="2">
            <param name="dataMatrix" value="dataMatrix.tsv" ftype="tabular"/>
            <param name="sampleMetadata" value="sampleMetadata.tsv" ftype="tabular"/>
            <param name="variableMetadata" value="variableMetadata.tsv" ftype="tabular"/>
            <section name="by_name">
                <param name="type_column" value="Factor Value[µg] #1 $(pwd)"/>
            </section>
            <section name="roles">
                <param name="design" value="5"/>
            </section>
            <assert_stderr>
                <has_text text="no column 'Factor Value[µg] #1 $(pwd)'"/>
            </assert_stderr>
        </test>
    </tests>
    <help format="markdown"><![CDATA[
### **What it does**

A short list of methods is tried. Each is judged on held-out injections, which are hidden from the method. Choose the biological design columns, so that a method that harms them can be seen. The recipe repeats the choice on this study or another.

The methods' ids: `average-replicates`, `blank-subtract`, `concentration`, `filter`, `impute`, `transform`, `autoscale`, `center`, `level`, `pareto`, `range`, `vast`, `by-column`, `contrast`, `cubic-spline`, `cyclic-loess`, `dilution`, `l2`, `li-wong`, `linear-baseline`, `mean`, `median`, `mstus`, `pqn`, `quantile`, `total`, `vsn`, `average-is`, `best-is`, `crmn`, `iswsvr`, `nearest-is`, `nomis`, `single-is`, `batch-normalizer`, `gam`, `gp-drift`, `qc-loess`, `qc-ratio`, `qc-spline`, `qc-svr`, `regression`, `serrf`, `tiger`, `batch-median`, `combat`, `waveica`, `waveica2`, `eigenms`, `hruv`, `rrmix`, `ruv-random`, `ruv-random-cluster`, `ruv2`, `ruv3`, `sva`.

### **Outputs**

- **dataMatrix**: The values.
- **sampleMetadata**: The sample table.
- **variableMetadata**: The feature table, where each method adds a status column.
- **provenance**: Every step so far, with its settings, warnings and citations.
- **ranking**: The methods that were tried, best first.
- **recipe**: The chosen methods and their settings.
- **verdict**: The verdict's level (good, caution or bad), headline, reasons and warnings, as JSON.
- **report**: The verdict and the figures.
- **html report**: The report as a web page.
- **messages**: What was read, which columns were used, and every warning.
    ]]></help>
    <citations>
        <expand macro="citation"/>
    </citations>
</tool>
