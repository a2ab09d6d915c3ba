<!-- Made by `peaknorm galaxy`. Change the manifests, not this. -->
<tool id="peaknorm_convert" name="peaknorm Convert" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>Read a peak picker's export, a workbook or a plain table as W4M tables</description>
    <macros>
        <import>macros.xml</import>
    </macros>
    <expand macro="topics"/>
    <edam_operations>
        <edam_operation>operation_3434</edam_operation>
    </edam_operations>
    <expand macro="requirements"/>
    <command detect_errors="exit_code"><![CDATA[
ln -s '$export' export &&
#if $samples
    ln -s '$samples' samples &&
#end if
#if $features
    ln -s '$features' features &&
#end if
{ peaknorm convert
    export
    #if $samples
        --samples samples
    #end if
    #if $features
        --features features
    #end if
    --params '$settings' --verbose
    -o out
    >> '$messages' 2> warnings.txt; status=\$?; } &&
tee -a '$messages' < warnings.txt >&2 &&
(exit \$status)
    ]]></command>
    <configfiles>
        <inputs name="settings"/>
    </configfiles>
    <inputs>
        <param name="export" type="data" format="data" label="Peak table" help="One file, as your software wrote it."/>
        <param name="samples" type="data" format="data" optional="true" label="Sample table" help="Give it if it is a separate file. It has a row for each injection, with its type and batch."/>
        <param name="features" type="data" format="data" optional="true" label="Feature table" help="Give it if it is a separate file. It has a row for each feature."/>
        <expand macro="output_format"/>
        <section name="plain_table" title="Say where the values are in a plain table" expanded="false">
            <expand macro="header_row"/>
            <expand macro="id_column"/>
            <expand macro="value_columns"/>
            <expand macro="descriptor_columns"/>
            <expand macro="value_rows"/>
            <expand macro="descriptor_rows"/>
        </section>
        <section name="long_table" title="Name the columns of a long table" expanded="false">
            <expand macro="injection_column"/>
            <expand macro="feature_column"/>
        </section>
        <section name="words" title="Words that stand in place of a value" expanded="false">
            <expand macro="missing_word"/>
            <expand macro="too_high_word"/>
        </section>
        <section name="advanced" title="Advanced settings" expanded="false">
            <expand macro="file_format"/>
            <expand macro="layout"/>
            <expand macro="sheet"/>
            <expand macro="quantity"/>
            <expand macro="decimal"/>
            <expand macro="encoding"/>
            <expand macro="safe_names"/>
        </section>
    </inputs>
    <outputs>
        <data name="messages" format="txt" label="messages: convert on ${on_string}"/>
        <data name="provenance_out" format="json" from_work_dir="out/provenance.json" label="provenance: convert on ${on_string}"/>
        <data name="metaboanalyst_out" format="csv" from_work_dir="out/metaboanalyst.csv" label="MetaboAnalyst table: convert on ${on_string}">
            <filter>output_format == 'metaboanalyst'</filter>
        </data>
        <data name="variableMetadata_parquet" format="parquet" from_work_dir="out/variableMetadata.parquet" label="variableMetadata (Parquet): convert on ${on_string}">
            <filter>output_format == 'parquet'</filter>
        </data>
        <data name="sampleMetadata_parquet" format="parquet" from_work_dir="out/sampleMetadata.parquet" label="sampleMetadata (Parquet): convert on ${on_string}">
            <filter>output_format == 'parquet'</filter>
        </data>
        <data name="dataMatrix_parquet" format="parquet" from_work_dir="out/dataMatrix.parquet" label="dataMatrix (Parquet): convert on ${on_string}">
            <filter>output_format == 'parquet'</filter>
        </data>
        <data name="workbook_out" format="xlsx" from_work_dir="out/study.xlsx" label="workbook: convert on ${on_string}">
            <filter>output_format == 'xlsx'</filter>
        </data>
        <data name="variableMetadata_out" format="tabular" from_work_dir="out/variableMetadata.tsv" label="variableMetadata: convert on ${on_string}">
            <filter>output_format == 'w4m'</filter>
        </data>
        <data name="sampleMetadata_out" format="tabular" from_work_dir="out/sampleMetadata.tsv" label="sampleMetadata: convert on ${on_string}">
            <filter>output_format == 'w4m'</filter>
        </data>
        <data name="dataMatrix_out" format="tabular" from_work_dir="out/dataMatrix.tsv" label="dataMatrix: convert on ${on_string}">
            <filter>output_format == 'w4m'</filter>
        </data>
    </outputs>
    <tests>
        <test expect_num_outputs="5">
            <param name="export" value="samples-in-rows.csv" ftype="csv"/>
            <param name="samples" value="sampleMetadata.tsv" ftype="tabular"/>
            <output name="dataMatrix_out">
                <assert_contents>
                    <has_n_lines n="81"/>
                    <has_n_columns n="139"/>
                    <has_line line="M01&#9;1121.654&#9;46941.77&#9;48340&#9;54077.11&#9;43667.14&#9;42331.27&#9;35409.18&#9;52160.03&#9;78580.04&#9;51879.37&#9;60624.03&#9;55675.1&#9;64968.43&#9;54974.98&#9;53076.98&#9;59716.43&#9;61698.13&#9;59020.47&#9;47205.48&#9;51493.8&#9;40909.08&#9;56311.29&#9;59014.6&#9;37465.88&#9;61069.93&#9;49338.44&#9;36800.53&#9;43912.95&#9;39736.83&#9;71277.72&#9;53865.29&#9;49139.25&#9;58728.3&#9;43945.84&#9;72729.08&#9;38515.41&#9;68475.33&#9;47424.56&#9;88275.09&#9;62790.02&#9;63463.77&#9;53312.38&#9;63268.48&#9;48028.87&#9;35667.99&#9;60149.51&#9;1162.378&#9;53321.16&#9;44633.25&#9;42520.55&#9;65137.86&#9;34710.96&#9;87565.62&#9;62201.52&#9;61397.96&#9;37631.82&#9;38019.19&#9;64335.87&#9;44723.33&#9;63907.17&#9;78603.81&#9;45138.53&#9;65814.51&#9;65259.36&#9;43282.27&#9;59335.69&#9;42625.9&#9;57401.43&#9;127616.4&#9;72181.93&#9;47589.11&#9;50427.69&#9;52188.03&#9;80224.33&#9;64917.49&#9;49434.36&#9;43144.85&#9;52025.6&#9;45063.12&#9;46812.57&#9;37651.09&#9;60924.03&#9;62240.76&#9;49292.14&#9;86219.33&#9;75461.81&#9;64864.98&#9;64864.6&#9;34911.32&#9;46630.59&#9;34965.65&#9;55191.83&#9;995.982&#9;51167.13&#9;60813.84&#9;64376.9&#9;36249.57&#9;53811.1&#9;43112.67&#9;61459.76&#9;51084.17&#9;66712.2&#9;53993.2&#9;47891.58&#9;49162.7&#9;45469.82&#9;37746.77&#9;31435.58&#9;35970.68&#9;57105.85&#9;38453.69&#9;52548.45&#9;48812.77&#9;39364.29&#9;76758.91&#9;38286.52&#9;39715.3&#9;55533.1&#9;37664.27&#9;42097.79&#9;40406.68&#9;72651.81&#9;64626.42&#9;51922.88&#9;47957.76&#9;54704.49&#9;43830.55&#9;60277.56&#9;31915.31&#9;45878.31&#9;62173.55&#9;50441.22&#9;69881.68&#9;25547.9&#9;37804.14&#9;46806.87&#9;45333.66&#9;57613.99"/>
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
                </assert_contents>
            </output>
        </test>
        <test expect_num_outputs="3">
            <param name="export" value="samples-in-rows.csv" ftype="csv"/>
            <param name="samples" value="sampleMetadata.tsv" ftype="tabular"/>
            <param name="output_format" value="xlsx"/>
            <output name="workbook_out">
                <assert_contents>
                    <has_archive_member path="xl/workbook.xml"/>
                </assert_contents>
            </output>
        </test>
        <test expect_failure="true" expect_exit_code="2">
            <param name="export" value="samples-in-rows.csv" ftype="csv"/>
            <param name="samples" value="sampleMetadata.tsv" ftype="tabular"/>
            <section name="advanced">
                <param name="file_format" value="abacus"/>
            </section>
            <assert_stderr>
                <has_text text="abacus"/>
            </assert_stderr>
        </test>
    </tests>
    <help format="markdown"><![CDATA[
### **What it does**

The format is recognised by content: MZmine, MS-DIAL, XCMS, Progenesis QI, Compound Discoverer, MetaboScape, asari, El-MAVEN, OpenMS, Skyline, Sciex OS, MultiQuant, MassHunter Quant, TargetLynx, Xcalibur, LipidSearch, LipidView, Metabolon, Biocrates, Nightingale, SERRF, mzTab-M, mwTab, MetaboLights, a long table, or a plain table with features in rows or in columns. The result is the three tables of W4M (Workflow4Metabolomics). What was detected is reported, so read that before you go on.

### **Outputs**

- **dataMatrix**: The values.
- **sampleMetadata**: The sample table.
- **variableMetadata**: The feature table, where each method adds a status column.
- **provenance**: Every step so far, with its settings, warnings and citations.
- **messages**: What was read, which columns were used, and every warning.
    ]]></help>
    <citations>
        <expand macro="citation"/>
    </citations>
</tool>
